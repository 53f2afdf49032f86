// Normal probabilities of orthants and boxes by the GHK simulator (Genz 1992), on randomly shifted
// lattices.
#ifndef CORBAYES_MATH_ORTHANT_H_
#define CORBAYES_MATH_ORTHANT_H_

#include "math/linalg.h"
#include "math/random.h"

namespace corbayes {

class OrthantIntegrator {
 public:
  explicit OrthantIntegrator(Index most_dimensions);

  // The log of an unbiased estimate of P(lower < X < upper), where X is normal with mean zero and
  // covariance U'U for upper triangular `root` U. Each variable has a finite limit.
  double log_probability(const Matrix& root, const Vector& lower, const Vector& upper, Index points,
                         Rng& rng);

  // How many points a pilot run takes to be worth eight of equal weight. In an unlikely box under a
  // nearly singular matrix most have none. The pilot is not reused, so estimates stay unbiased.
  Index points_needed(const Matrix& root, const Vector& lower, const Vector& upper, Rng& rng);

 private:
  double next_log_weight(const Matrix& root, const Vector& lower, const Vector& upper, bool first);

  Vector generators_, place_, noise_, masses_, floors_, sides_;
};

}  // namespace corbayes

#endif  // CORBAYES_MATH_ORTHANT_H_
