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
    const auto log_prior = law.log_density(j, factors);
    const auto log_density = [&](double log_factor) {
      const bool overflows = log_factor < 0 && sd(j) > kLargestSd * std::exp(log_factor);
      return overflows ? -std::numeric_limits<double>::infinity() : log_prior(log_factor);
    };
    factors(j) = std::exp(slice_step(0, 2 / std::sqrt(law.power(j) + 0.1), log_density, rng));
  }
  return factors;
}

}  // namespace corbayes
