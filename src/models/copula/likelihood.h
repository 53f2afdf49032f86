// Observed-data log likelihoods of rows, for scores and for DIC. Missing cells are integrated out.
#ifndef CORBAYES_MODELS_COPULA_LIKELIHOOD_H_
#define CORBAYES_MODELS_COPULA_LIKELIHOOD_H_

#include <vector>

#include "math/orthant.h"
#include "models/copula/copula_density.h"
#include "models/probit/cutpoints.h"
#include "models/shared/missing_values.h"
#include "priors/stored_matrices.h"

namespace corbayes {

// Of the copula, and so, with normal margins, of the Gaussian model.
class CopulaLikelihood {
 public:
  CopulaLikelihood(const Kernels& kernels, const Matrix& y);
  // `sd` multiplies any scales that the reader's matrix has.
  Vector rows(MatrixReader& reader, const Matrix& mean, const Vector& sd, const Vector& df);

 private:
  std::vector<MissingPattern> patterns_;
  std::vector<CopulaScores> scores_;  // Of each pattern's observed cells.
};

class StudentLikelihood {
 public:
  explicit StudentLikelihood(const Matrix& y) : y_(y), patterns_(missing_patterns(y)) {}
  // As above, but `df` is one number.
  Vector rows(MatrixReader& reader, const Matrix& mean, const Vector& sd, const Vector& df) const;

 private:
  Matrix y_;
  std::vector<MissingPattern> patterns_;
};

// Orthant probabilities, estimated afresh for each draw so that their errors average out.
class ProbitLikelihood {
 public:
  struct Estimate {
    Vector log_probability;  // Of each row: the log of an unbiased estimate.
    Vector log_bias;         // An estimate of how far that falls short of the log on average.
  };

  // `y` holds levels and NaN. Row i is integrated on two lattices of points[i] points each.
  ProbitLikelihood(const Matrix& y, Levels levels, Indices points);
  Estimate rows(const Matrix& correlation, const Matrix& mean, const Vector& cutpoints, Rng& rng);

 private:
  Matrix y_;
  Levels levels_;
  Indices points_;
  std::vector<MissingPattern> patterns_;
  OrthantIntegrator integrator_;
};

}  // namespace corbayes

#endif  // CORBAYES_MODELS_COPULA_LIKELIHOOD_H_
