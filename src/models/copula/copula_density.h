// The density of t and normal margins joined by a Gaussian copula (Gaskins 2019, equation 4.1).
// With z the normal scores, K the inverse correlation matrix and f the margins, a row has log
// density  log|K| / 2 + z'(z - K z) / 2 + sum log f_j(y_j).
#ifndef CORBAYES_MODELS_COPULA_COPULA_DENSITY_H_
#define CORBAYES_MODELS_COPULA_COPULA_DENSITY_H_

#include <vector>

#include "math/normal_scores.h"

namespace corbayes {

// The data in their standardised and normal forms, at given margins. A missing cell has a latent
// score instead, which no margin affects.
class CopulaScores {
 public:
  CopulaScores(const Kernels& kernels, Matrix y);

  // `df` is infinite for a normal margin.
  void set_margins(const Matrix& mean, const Vector& sd, const Vector& df);
  // Sets pull() to Z - Z K: the derivative of the copula's log density in each score.
  void set_precision(const Matrix& precision);
  // Takes the latent scores from a table of all scores.
  void set_latent_scores(const Matrix& scores);
  // Where the copula has more variables, this is their Z K, which pull() then has too.
  Matrix outside;

  const Kernels& kernels() const { return *kernels_; }
  const Matrix& observed() const { return observed_; }  // 0 or 1.
  const Vector& observed_counts() const { return observed_counts_; }
  const Matrix& standardised() const { return standardised_; }
  const ScoreMatrices& scores() const { return scores_; }
  const Matrix& pull() const { return pull_; }

  // Of each row, and of all rows, without the term in log|K|. Only the second allows `outside`.
  Vector row_log_densities() const;
  double log_density() const;

 private:
  void place_latent_scores();

  const Kernels* kernels_;
  Matrix y_, observed_, standardised_, pull_;
  Vector observed_counts_, log_sd_;
  ScoreMatrices scores_;
  Indices missing_cells_;
  std::vector<double> latent_scores_;
};

}  // namespace corbayes

#endif  // CORBAYES_MODELS_COPULA_COPULA_DENSITY_H_
