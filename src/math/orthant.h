// Normal orthant probabilities by the GHK simulator (Genz 1992), on randomly shifted lattices.
#ifndef CORBAYES_MATH_ORTHANT_H_
#define CORBAYES_MATH_ORTHANT_H_

#include "math/linalg.h"
#include "math/random.h"

namespace corbayes {

class OrthantIntegrator {
 public:
  explicit OrthantIntegrator(Index most_dimensions);

  // The log of an unbiased estimate of P(side_j (mean_j + X_j) > 0 for all j), where X is normal
  // with covariance U'U for upper triangular `root` U, and each side is -1 or 1.
  double log_probability(const Matrix& root, const Vector& mean, const Vector& side, Index points,
                         Rng& rng);

 private:
  Vector generators_, place_, noise_, masses_;
};

}  // namespace corbayes

#endif  // CORBAYES_MATH_ORTHANT_H_
