// Moves the group effects together with their covariance, holding the standardised effects fixed
// (Yu and Meng 2011). Where the rows say little of an effect, the two would otherwise pin each
// other.
#include <algorithm>
#include <cmath>

#include "math/slice.h"
#include "models/terms/effect_moves.h"

namespace corbayes {

// The log likelihood of adding a multiple of one effect to another, at every level.
struct EffectMoves::Line {
  double gradient, curvature;

  double at(double multiple) const { return multiple * (gradient - multiple * curvature / 2); }
};

// The effect that changes is the block's number c, and `source` is a place among all the effects.
EffectMoves::Line EffectMoves::along(Index c, Index source) const {
  const auto values = effects_.col(source).array();
  return {(values * likelihood_.gradients.col(c).array()).sum(),
          (values.square() * information_(c, c)).sum()};
}

void EffectMoves::add_multiple(Index c, Index source, double multiple) {
  const Vector change = multiple * effects_.col(source);
  effects_.col(places_[c]) += change;
  for (Index b = 0; b < length(places_); ++b)
    likelihood_.gradients.col(b).array() -= change.array() * information_(b, c);
  block_.note_change();
}

// A random walk in the log factor, whose length follows the curvature and so the effects' size.
template <typename LogPrior>
double EffectMoves::stretch_by_metropolis(Index c, LogPrior log_prior, Rng& rng) {
  const double curvature = along(c, places_[c]).curvature;
  const auto step_sd = [&](double log_factor) {
    return 2.4 / std::sqrt(1 + curvature * std::exp(-2 * log_factor));
  };
  const double step = step_sd(0) * rng.normal();
  const auto log_proposal = [&](double sd) { return -std::log(sd) - step * step / (2 * sd * sd); };
  const Vector old = effects_.col(places_[c]);
  effects_.col(places_[c]) *= std::exp(-step);
  block_.note_change();
  const Likelihood proposed = evaluate();
  const double log_ratio = (proposed.values - likelihood_.values).sum() + log_prior(step) -
                           log_prior(0) + log_proposal(step_sd(step)) - log_proposal(step_sd(0));
  if (log_ratio + rng.exponential() > 0) {
    likelihood_ = proposed;
    return std::exp(step);
  }
  effects_.col(places_[c]) = old;
  block_.note_change();
  return 1;
}

// Multiplies each effect's precision by a factor, and divides the effect by it, if the prior has a
// law for its scales. The effects' density cancels their Jacobian.
void EffectMoves::stretch(MatrixSampler& matrix, Rng& rng) {
  const std::optional<ScaleLaw> law = matrix.scale_law();
  if (!law) return;
  Vector factors = Vector::Ones(effects_.cols());
  for (Index c = 0; c < length(places_); ++c) {
    const Index j = places_[c];
    const auto log_prior = law->log_density(j, factors);
    if (!is_normal()) {
      factors(j) = stretch_by_metropolis(c, log_prior, rng);
      continue;
    }
    const Line line = along(c, j);
    const auto log_density = [&](double log_factor) {
      return log_prior(log_factor) + line.at(std::expm1(-log_factor));
    };
    factors(j) = std::exp(slice_step(0, 1, log_density, rng));
    add_multiple(c, j, 1 / factors(j) - 1);
  }
  matrix.rescale(factors);
}

// Adds to some effects a multiple of another, if the prior allows any covariance. The Jacobian is
// one. The slice's width depends only on two variances that the move keeps.
void EffectMoves::shear(FreeScales& matrix, Rng& rng) {
  constexpr Index kMostShears = 10;
  const Index order = effects_.cols();
  const Index first = rng.below(length(places_));
  for (Index turn = 0; turn < std::min(length(places_), kMostShears) && matrix.moves_freely();
       ++turn) {
    const Index c = (first + turn) % length(places_);
    const Index j = places_[c];
    const Index k = (j + 1 + rng.below(order - 1)) % order;
    const Line line = along(c, k);
    Matrix start = matrix.precision();
    const double information = start(j, j);
    if (std::isnan(invert_positive_definite(start))) return;
    Matrix moved = start;
    const auto log_density = [&](double multiple) {
      Vector column = start.col(j) + multiple * start.col(k);
      column(j) += multiple * column(k);
      moved.col(j) = column;
      moved.row(j) = column;
      return matrix.log_prior(moved) + line.at(multiple);
    };
    if (!std::isfinite(log_density(0))) return;
    const double width = 8 / std::sqrt(line.curvature + information * start(k, k));
    add_multiple(c, k, slice_step(0, width, log_density, rng, 1));
    matrix.move_to(moved);
  }
}

}  // namespace corbayes
