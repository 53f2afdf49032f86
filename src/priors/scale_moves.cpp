#include "priors/scale_moves.h"

#include <cmath>
#include <limits>

#include "math/slice.h"

namespace corbayes {

Vector draw_scale_factors(const ScaleLaw& law, const Vector& sd, Rng& rng) {
  // A nearly improper prior would take a scale to overflow. Long before this, the correlations have
  // ceased to feel it.
  constexpr double kLargestSd = 1e30;
  Vector factors = Vector::Ones(sd.size());
  for (Index j = 0; j < factors.size(); ++j) {
    const double square = law.quadratic(j, j) / 2;
    const double cross = law.quadratic.col(j).dot(factors) - 2 * square;
    const auto log_density = [&](double log_factor) {
      const double factor = std::exp(log_factor);
      if (factor < 1 && sd(j) > kLargestSd * factor)
        return -std::numeric_limits<double>::infinity();
      return law.power(j) * log_factor - factor * (square * factor + cross);
    };
    factors(j) = std::exp(slice_step(0, 2 / std::sqrt(law.power(j) + 0.1), log_density, rng));
  }
  return factors;
}

}  // namespace corbayes
