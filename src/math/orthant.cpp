#include "math/orthant.h"

#include <algorithm>
#include <cmath>

#include "math/normal_series.h"
#include "math/special.h"

namespace corbayes {
namespace {

constexpr double kEffectivePoints = 8;
constexpr Index kMostPilotPoints = 4096;

double log_interval_mass(double lower, double upper) {
  if (lower + upper > 0) return log_interval_mass(-upper, -lower);
  return std::log(std::max(normal_cdf(upper) - normal_cdf(lower), kLeastMass));
}

bool is_prime(Index number) {
  for (Index divisor = 2; divisor * divisor <= number; ++divisor) {
    if (number % divisor == 0) return false;
  }
  return true;
}

}  // namespace

// Richtmyer's lattice: dimension j advances by the square root of the j-th prime.
OrthantIntegrator::OrthantIntegrator(const Kernels& kernels, Index most_dimensions)
    : kernels_(&kernels),
      generators_(most_dimensions),
      shifts_(2 * most_dimensions),
      work_(most_dimensions * 2 * kMostLanes) {
  for (Index number = 2, j = 0; j < most_dimensions; ++number) {
    if (is_prime(number)) generators_(j++) = std::fmod(std::sqrt(static_cast<double>(number)), 1.0);
  }
}

// With independent estimates a and b, the log of their mean is low by about half its relative
// variance, which the jackknife puts at log((a + b) / 2) - (log a + log b) / 2.
OrthantIntegrator::Estimate OrthantIntegrator::estimate(const Box& box, Index least_points,
                                                        Rng& rng) {
  if (box.order == 1) return {log_interval_mass(*box.lower / *box.root, *box.upper / *box.root), 0};
  const Index batches = (std::max(least_points, points_needed(box, rng)) - 1) / kMostLanes + 1;
  shift_lattices(box.order, rng);
  WeightSums found;
  kernels_->add_box_weights(normal_series(), box,
                            {generators_.data(), shifts_.data(), 0, batches * kMostLanes}, false,
                            work_.data(), found);
  const double mean = (found.sums[0] + found.sums[1]) / 2;
  const double balance = std::max(found.sums[0] * found.sums[1] / (mean * mean), kLeastMass);
  return {
      found.exponent * std::log(2.0) + std::log(mean / static_cast<double>(batches * kMostLanes)),
      -std::log(balance) / 2};
}

// In an unlikely box under a nearly singular matrix, most points have no weight. The pilot is not
// reused, so estimates stay unbiased.
Index OrthantIntegrator::points_needed(const Box& box, Rng& rng) {
  shift_lattices(box.order, rng);
  WeightSums found;
  for (Index done = 0; 2 * done < kMostPilotPoints; done += kMostLanes) {
    kernels_->add_box_weights(normal_series(), box,
                              {generators_.data(), shifts_.data(), done, kMostLanes}, true,
                              work_.data(), found);
    const double sum = found.sums[0] + found.sums[1];
    if (sum * sum > kEffectivePoints * found.squares) return 2 * (done + kMostLanes);
  }
  return kMostPilotPoints;
}

void OrthantIntegrator::shift_lattices(Index order, Rng& rng) {
  for (Index j = 0; j < 2 * order; ++j) shifts_(j) = rng.uniform();
}

}  // namespace corbayes
