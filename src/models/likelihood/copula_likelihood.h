// The log likelihood of the rows of a Gaussian copula, and so of the Gaussian and probit models.
// It is the density of the continuous cells, times the probability given those that the discrete
// cells' scores are in their box. Missing cells are integrated out.
#ifndef CORBAYES_MODELS_LIKELIHOOD_COPULA_LIKELIHOOD_H_
#define CORBAYES_MODELS_LIKELIHOOD_COPULA_LIKELIHOOD_H_

#include <vector>

#include "math/kernels.h"
#include "math/orthant.h"
#include "models/missing_values.h"
#include "models/responses/margins/margin.h"

namespace corbayes {

class CopulaLikelihood {
 public:
  struct Estimate {
    Vector log_density;  // Of each row: the log of an unbiased estimate.
    Vector log_bias;     // An estimate of how far that falls short of the log on average.
  };

  // The box of row i is integrated on two lattices of at least points[i] points each, shifted
  // afresh for each draw so that the errors average out.
  CopulaLikelihood(const std::vector<MarginSpec>& margins, const Matrix& y, Indices points);

  Margin& margin(Index j) { return *margins_[j]; }
  // The reader's matrix may have scales if all the margins are normal.
  Estimate rows(MatrixReader& reader, const Matrix& predictor, Rng& rng);

 private:
  struct Pattern {
    MissingPattern cells;
    Indices exact, boxed;
  };

  void add_boxes(const Pattern& pattern, const Matrix& covariance, const Matrix& weighted_scores,
                 const Matrix& precision, Estimate& estimate, Rng& rng);

  const Kernels* kernels_;
  std::vector<std::unique_ptr<Margin>> margins_;
  Indices points_;
  std::vector<Pattern> patterns_;
  OrthantIntegrator integrator_;
  Matrix lower_, upper_, log_jacobian_;
};

}  // namespace corbayes

#endif  // CORBAYES_MODELS_LIKELIHOOD_COPULA_LIKELIHOOD_H_
