#include "models/scales/volatility/mode_jump.h"

#include <cmath>

namespace corbayes {
namespace {

constexpr int kJumpAttempts = 10;

// The squares of all days but the last, the products of successive days, and the squares of all.
struct PathSums {
  double earlier, cross, all;

  double estimate() const { return cross / (earlier + 1); }
  double innovations(double phi) const { return all - phi * (2 * cross - phi * earlier); }
};

}  // namespace

double jump_level(const VolatilityPrior& prior, const LevelLaw& level, const Vector& path,
                  Autoregression& law, Rng& rng) {
  if (prior.phi || prior.tau) return 0;
  const Index rest = path.size() - 1;
  const double shape = prior.tau_shape + static_cast<double>(path.size()) / 2;
  const double earlier_sum = path.head(rest).sum();
  const double later_sum = path.tail(rest).sum();
  const PathSums unshifted{path.head(rest).squaredNorm(), path.head(rest).dot(path.tail(rest)),
                           path.squaredNorm()};
  const auto sums_at = [&](double shift) {
    const double common = static_cast<double>(rest) * shift;
    return PathSums{unshifted.earlier + shift * (2 * earlier_sum + common),
                    unshifted.cross + shift * (earlier_sum + later_sum + common),
                    unshifted.all + shift * (2 * (path(0) + later_sum) + common + shift)};
  };
  const auto tau_rate = [&](const PathSums& sums, double phi) {
    return prior.tau_rate + sums.innovations(phi) / 2;
  };
  const auto error = [&](const PathSums& sums) {
    return std::sqrt(tau_rate(sums, sums.estimate()) / (shape * (sums.earlier + 1)));
  };
  const double errors = (law.phi - unshifted.estimate()) / error(unshifted);
  const auto phi_at = [&](const PathSums& sums) { return sums.estimate() + errors * error(sums); };
  const auto log_density = [&](double shift) {
    const PathSums sums = sums_at(shift);
    const double standard = phi_at(sums) / prior.phi_sd;
    return level.log_density(shift) - standard * standard / 2 -
           shape * std::log(tau_rate(sums, phi_at(sums))) + std::log(error(sums));
  };

  double shift = 0;
  for (int attempt = 0; attempt < kJumpAttempts; ++attempt) {
    const double proposed = shift + 3 * std::pow(0.03, rng.uniform()) * rng.normal();
    const double phi = phi_at(sums_at(proposed));
    if (std::abs(phi) < 1 && log_density(proposed) + rng.exponential() > log_density(shift)) {
      shift = proposed;
      law.phi = phi;
    }
  }
  law.tau = rng.chi_squared(2 * shape) / (2 * tau_rate(sums_at(shift), law.phi));
  return shift;
}

}  // namespace corbayes
