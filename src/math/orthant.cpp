#include "math/orthant.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "math/special.h"

namespace corbayes {
namespace {

constexpr double kLeastMass = 1e-200;
constexpr double kEffectivePoints = 8;
constexpr Index kMostPilotPoints = 4096;

// Sums of weights and of their squares, relative to the greatest weight.
struct WeightSums {
  double peak = -std::numeric_limits<double>::infinity();
  double relative = 0, relative_squares = 0;

  void add(double log_weight) {
    if (log_weight > peak) {
      const double factor = std::exp(peak - log_weight);
      relative *= factor;
      relative_squares *= factor * factor;
      peak = log_weight;
    }
    const double weight = std::exp(log_weight - peak);
    relative += weight;
    relative_squares += weight * weight;
  }
};

bool is_prime(Index number) {
  for (Index divisor = 2; divisor * divisor <= number; ++divisor) {
    if (number % divisor == 0) return false;
  }
  return true;
}

}  // namespace

// Richtmyer's lattice: dimension j advances by the square root of the j-th prime.
OrthantIntegrator::OrthantIntegrator(Index most_dimensions)
    : generators_(most_dimensions),
      place_(most_dimensions),
      noise_(most_dimensions),
      masses_(most_dimensions),
      floors_(most_dimensions),
      sides_(most_dimensions) {
  for (Index number = 2, j = 0; j < most_dimensions; ++number) {
    if (is_prime(number)) generators_(j++) = std::fmod(std::sqrt(static_cast<double>(number)), 1.0);
  }
}

double OrthantIntegrator::log_probability(const Matrix& root, const Vector& lower,
                                          const Vector& upper, Index points, Rng& rng) {
  for (Index j = 0; j < lower.size(); ++j) place_(j) = rng.uniform();
  WeightSums sums;
  for (Index point = 0; point < points; ++point)
    sums.add(next_log_weight(root, lower, upper, point == 0));
  return sums.peak + std::log(sums.relative / static_cast<double>(points));
}

Index OrthantIntegrator::points_needed(const Matrix& root, const Vector& lower, const Vector& upper,
                                       Rng& rng) {
  for (Index j = 0; j < lower.size(); ++j) place_(j) = rng.uniform();
  WeightSums sums;
  for (Index point = 0; point < kMostPilotPoints; ++point) {
    const double log_weight = next_log_weight(root, lower, upper, point == 0);
    // Weights at the floor are alike, and would pass for a good sample.
    if ((masses_.head(lower.size()).array() > kLeastMass).all()) sums.add(log_weight);
    if (sums.relative * sums.relative > kEffectivePoints * sums.relative_squares) return point + 1;
  }
  return kMostPilotPoints;
}

double OrthantIntegrator::next_log_weight(const Matrix& root, const Vector& lower,
                                          const Vector& upper, bool first) {
  const Index order = lower.size();
  for (Index j = 0; j < order; ++j) {
    if (j > 0 || first) {
      double centre = 0;
      for (Index i = 0; i < j; ++i) centre += root(i, j) * noise_(i);
      // The interval is mirrored, if need be, into the lower tail, where the digits are.
      const double from = (lower(j) - centre) / root(j, j);
      const double to = (upper(j) - centre) / root(j, j);
      sides_(j) = from + to > 0 ? -1 : 1;
      const double least = std::min(sides_(j) * from, sides_(j) * to);
      floors_(j) = std::isinf(least) ? 0 : normal_cdf(least);
      masses_(j) =
          std::max(normal_cdf(std::max(sides_(j) * from, sides_(j) * to)) - floors_(j), kLeastMass);
    }
    if (j + 1 == order) break;
    place_(j) += generators_(j);
    if (place_(j) >= 1) place_(j) -= 1;
    // Folding makes the integrand periodic, which lattices reward.
    const double folded = std::clamp(std::abs(2 * place_(j) - 1), 1e-15, 1 - 1e-15);
    noise_(j) = sides_(j) * normal_quantile(floors_(j) + folded * masses_(j));
  }
  return sum_log(masses_.head(order));
}

}  // namespace corbayes
