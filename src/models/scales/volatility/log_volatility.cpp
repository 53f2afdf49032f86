#include "models/scales/volatility/log_volatility.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "math/slice.h"
#include "math/truncated_normal.h"

namespace corbayes {
namespace {

constexpr int kMostNewtonSteps = 60;
// Newton's method climbs back from an overshoot by only one a step.
constexpr double kLongestFall = 8;
constexpr Index kDayStride = 16;
// Where the days are all but independent, a block that is refused is what holds a day back, and the
// blocks are proposed twice.
constexpr double kMostRepeatedReach = 2;
constexpr int kLawAttempts = 2;
constexpr double kMostPhi = 1 - 1e-15;

PlaneWalk::Point to_plane(const Autoregression& law) {
  return {std::atanh(law.phi), std::log(law.tau)};
}

Autoregression from_plane(const PlaneWalk::Point& point) {
  return {std::tanh(point(0)), std::exp(point(1))};
}

double innovation_squares(double phi, const Vector& path) {
  const Index rest = path.size() - 1;
  return path(0) * path(0) + (path.tail(rest) - phi * path.head(rest)).squaredNorm();
}

}  // namespace

VolatilityPath::VolatilityPath(const VolatilityPrior& prior, Index days, double least_phi, Rng& rng)
    : prior_(prior),
      law_(with_fixed({least_phi + (0.95 - least_phi) * rng.uniform(),
                       prior.tau_shape / prior.tau_rate *
                           std::exp(rng.normal() / std::sqrt(1 + prior.tau_shape))})),
      walk_(to_plane(law_)),
      path_(Vector::Zero(days)),
      proposal_(path_),
      noise_(path_),
      mode_(path_),
      gaussian_(days) {}

Autoregression VolatilityPath::with_fixed(const Autoregression& law) const {
  return {prior_.phi.value_or(law.phi), prior_.tau.value_or(law.tau)};
}

// The approximation depends on the law only through its mean in warm-up, and not on the path, so it
// is a constant in every move below.
void VolatilityPath::update(Rng& rng, const Phase& phase) {
  const Autoregression typical = from_plane(walk_.mean());
  approximate(typical);
  if (started_ == 0) path_ = mode_;
  started_ = 1;
  path_.tail(new_days_) = mode_.tail(new_days_);
  new_days_ = 0;
  // Blocks span several times the distance over which days are correlated.
  const double reach = std::sqrt(2 * typical.tau / likelihood.counts.mean());
  const int passes = reach < kMostRepeatedReach ? 2 : 1;
  for (int pass = 0; pass < passes; ++pass)
    update_blocks(static_cast<Index>(std::min(5 + 8 * reach, 1e4)), rng);
  update_some_days(rng);
  update_law_given_path(rng);
  update_law_with_path(rng);
  walk_.learn(to_plane(law_), phase);
}

double VolatilityPath::shift_level(LevelLaw level, Rng& rng) {
  const double jump = jump_level(prior_, level, path_, law_, rng);
  path_.array() += jump;
  level = level.shifted(jump);
  const Index rest = path_.size() - 1;
  const double decay = 1 - law_.phi;
  const double curvature = law_.tau * (1 + static_cast<double>(rest) * decay * decay);
  const double linear =
      law_.tau * (path_(0) + decay * (path_.tail(rest) - law_.phi * path_.head(rest)).sum());
  const auto log_density = [&](double shift) {
    return level.log_density(shift) - (linear + curvature * shift / 2) * shift;
  };
  const double shift = slice_step(0, 3 / std::sqrt(curvature + level.shape), log_density, rng);
  path_.array() += shift;
  return jump + shift;
}

void VolatilityPath::visit(Archive& archive) {
  new_days_ = path_.size() - archive.series("volatility", path_);
  archive.field("phi", law_.phi);
  archive.field("tau", law_.tau);
  archive.field("volatility_started", started_);
  walk_.visit(archive, "volatility_walk");
}

// Newton's method for the mode of the path. It leaves the likelihood expanded to second order about
// `mode_`.
void VolatilityPath::approximate(const Autoregression& law) {
  const Eigen::ArrayXd grip = (likelihood.counts.array() / 2).min(1.0);
  likelihood.guess(mode_, gaussian_);
  noise_.setZero();
  for (int step = 0; step < kMostNewtonSteps; ++step) {
    gaussian_.condition(law, path_, 0, path_.size());
    gaussian_.from_noise(noise_, proposal_);
    // Only a day that the likelihood has a grip on can spoil the expansion.
    const double change = (grip * (proposal_ - mode_).array().abs()).maxCoeff();
    mode_ = proposal_.array().max(mode_.array() - kLongestFall);
    likelihood.expand(mode_, gaussian_);
    if (change < 0.5) break;
  }
}

// Independence proposals from the approximation, for blocks with random ends.
void VolatilityPath::update_blocks(Index length, Rng& rng) {
  rng.fill_normal(loaded_kernels, noise_);
  for (Index start = -rng.below(length); start < path_.size(); start += length) {
    const Index first = std::max<Index>(start, 0);
    const Index count = std::min(start + length, path_.size()) - first;
    gaussian_.condition(law_, path_, first, count);
    gaussian_.from_noise(noise_, proposal_);
    const double gain = log_remainder(proposal_, first, count) - log_remainder(path_, first, count);
    if (gain + rng.exponential() > 0) path_.segment(first, count) = proposal_.segment(first, count);
  }
}

// The likelihood's upper tail is heavier than the approximation's, and could trap a block there.
void VolatilityPath::update_some_days(Rng& rng) {
  for (Index t = rng.below(kDayStride); t < path_.size(); t += kDayStride) {
    const bool inner = t + 1 < path_.size();
    const double precision = law_.tau * (1 + (inner ? law_.phi * law_.phi : 0));
    const double neighbours = (t > 0 ? path_(t - 1) : 0) + (inner ? path_(t + 1) : 0);
    const double linear = law_.tau * law_.phi * neighbours;
    const auto log_density = [&](double x) {
      return (linear - precision * x / 2) * x + likelihood.on_day(t, x);
    };
    path_(t) =
        slice_step(path_(t), 4 / std::sqrt(precision + likelihood.counts(t) / 2), log_density, rng);
  }
}

void VolatilityPath::update_law_given_path(Rng& rng) {
  const Index rest = path_.size() - 1;
  if (!prior_.phi) {
    const double sd = 1 / std::sqrt(law_.tau * path_.head(rest).squaredNorm() +
                                    1 / (prior_.phi_sd * prior_.phi_sd));
    const double mean = sd * sd * law_.tau * path_.head(rest).dot(path_.tail(rest));
    law_.phi = mean + sd * truncated_normal((-1 - mean) / sd, (1 - mean) / sd, rng);
    law_.phi = std::clamp(law_.phi, -kMostPhi, kMostPhi);
  }
  if (prior_.tau) return;
  law_.tau = rng.chi_squared(2 * prior_.tau_shape + static_cast<double>(path_.size())) /
             (2 * prior_.tau_rate + innovation_squares(law_.phi, path_));
}

// Interweaving: the law moves with the path's noise under the approximation held fixed. Were the
// approximation exact, that would integrate the path out.
void VolatilityPath::update_law_with_path(Rng& rng) {
  if (prior_.phi && prior_.tau) return;
  gaussian_.condition(law_, path_, 0, path_.size());
  gaussian_.to_noise(path_, noise_);
  double current = log_joint(law_, path_) + gaussian_.log_jacobian();
  for (int attempt = 0; attempt < kLawAttempts; ++attempt) {
    // The first attempt is independent of the present law, if both its parameters are free.
    const bool is_independent = attempt == 0 && !prior_.phi && !prior_.tau;
    const PlaneWalk::Point from = to_plane(law_);
    const PlaneWalk::Point to = is_independent ? walk_.draw(rng) : walk_.propose(from, rng);
    const double log_proposal_ratio =
        is_independent ? walk_.log_density(from) - walk_.log_density(to) : 0;
    const Autoregression law = with_fixed(from_plane(to));
    gaussian_.condition(law, path_, 0, path_.size());
    gaussian_.from_noise(noise_, proposal_);
    const double proposed = log_joint(law, proposal_) + gaussian_.log_jacobian();
    if (!(proposed + log_proposal_ratio + rng.exponential() > current)) continue;
    current = proposed;
    law_ = law;
    path_.swap(proposal_);
  }
}

// Of atanh(phi), log(tau) and the path.
double VolatilityPath::log_joint(const Autoregression& law, const Vector& path) const {
  const double shape = prior_.tau_shape + static_cast<double>(path.size()) / 2;
  const double rate = prior_.tau_rate + innovation_squares(law.phi, path) / 2;
  const double standard_phi = law.phi / prior_.phi_sd;
  return std::log1p(-law.phi * law.phi) - standard_phi * standard_phi / 2 +
         shape * std::log(law.tau) - rate * law.tau + likelihood.on_days(path, 0, path.size());
}

// The log likelihood of some days, less its approximation.
double VolatilityPath::log_remainder(const Vector& path, Index first, Index count) const {
  const auto part = [&](const Vector& values) { return values.segment(first, count).array(); };
  return likelihood.on_days(path, first, count) +
         ((part(gaussian_.weight) * part(path) / 2 - part(gaussian_.linear)) * part(path)).sum();
}

}  // namespace corbayes
