// The density of t and normal margins joined by a Gaussian copula (Gaskins 2019, equation 4.1).
// With z the normal scores, K the inverse correlation matrix and f the margins, a row has log
// density  log|K| / 2 + z'(z - K z) / 2 + sum log f_j(y_j).
#ifndef CORBAYES_MODELS_COPULA_DENSITY_H_
#define CORBAYES_MODELS_COPULA_DENSITY_H_

#include "math/normal_scores.h"

namespace corbayes {

struct Margins {
  Matrix coef;  // k x p.
  Vector sd;
  Vector df;  // Infinite for a normal margin.
};

// The data in their standardised and normal forms, at given margins.
class CopulaScores {
 public:
  CopulaScores(const Kernels& kernels, Matrix y, Matrix design);

  void set_margins(const Margins& margins);
  // Sets pull() to Z - Z K: the derivative of the copula's log density in each score.
  void set_precision(const Matrix& precision);

  const Kernels& kernels() const { return *kernels_; }
  const Matrix& design() const { return design_; }
  const Matrix& standardised() const { return standardised_; }
  const ScoreMatrices& scores() const { return scores_; }
  const Matrix& pull() const { return pull_; }

  Matrix scatter() const;
  // Of each row, and of all rows, without the term in log|K|.
  Vector row_log_densities() const;
  double log_density() const;

 private:
  const Kernels* kernels_;
  Matrix y_, design_, standardised_, pull_;
  ScoreMatrices scores_;
  double log_sd_sum_ = 0;
};

}  // namespace corbayes

#endif  // CORBAYES_MODELS_COPULA_DENSITY_H_
