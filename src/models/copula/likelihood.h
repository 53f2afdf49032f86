// The log likelihood of the rows of a Gaussian copula, and so of the Gaussian and probit models.
// It is the density of the continuous cells, times the probability given those that the discrete
// cells' scores are in their box. Missing cells are integrated out.
#ifndef CORBAYES_MODELS_COPULA_LIKELIHOOD_H_
#define CORBAYES_MODELS_COPULA_LIKELIHOOD_H_

#include <vector>

#include "math/kernels.h"
#include "math/orthant.h"
#include "models/copula/margins/margin.h"
#include "models/shared/missing_values.h"

namespace corbayes {

class CopulaLikelihood {
 public:
  struct Estimate {
    Vector log_density;  // Of each row: the log of an unbiased estimate.
    Vector log_bias;     // An estimate of how far that falls short of the log on average.
  };

  // The box of row i is integrated on two lattices of at least points[i] points each, shifted
  // afresh for each draw so that the errors average out.
  CopulaLikelihood(Margins margins, const Matrix& y, Indices points);

  Margin& margin(Index j) { return *margins_[j]; }
  // The reader's matrix may have scales if all the margins are normal.
  Estimate rows(MatrixReader& reader, const Matrix& predictor, Rng& rng);

 private:
  struct Pattern {
    MissingPattern cells;
    Indices exact, boxed;
  };

  void add_boxes(const Pattern& pattern, const Matrix& covariance, const Matrix& pulled,
                 const Matrix& precision, Estimate& estimate, Rng& rng);

  const Kernels* kernels_;
  Margins margins_;
  Indices points_;
  std::vector<Pattern> patterns_;
  OrthantIntegrator integrator_;
  Matrix lower_, upper_, log_slope_;
};

}  // namespace corbayes

#endif  // CORBAYES_MODELS_COPULA_LIKELIHOOD_H_
