#include "models/mixed/interweaving.h"

#include <cmath>

#include "math/slice.h"

namespace corbayes {

Interweaving::Interweaving(const UnitEffects& units, Matrix& effects, const Vector& residuals,
                           double variance)
    : units_(units), effects_(effects), pulls_(units.products(residuals)), variance_(variance) {}

Interweaving::Line Interweaving::along(Index j, Index k) const {
  Line line{0, 0};
  for (Index unit = 0; unit < effects_.cols(); ++unit) {
    line.slope += effects_(k, unit) * pulls_(j, unit);
    line.bend += effects_(k, unit) * effects_(k, unit) * units_.squares(unit)(j, j);
  }
  return {line.slope / variance_, line.bend / variance_};
}

void Interweaving::add(Index j, Index k, double c) {
  for (Index unit = 0; unit < effects_.cols(); ++unit) {
    const double change = c * effects_(k, unit);
    effects_(j, unit) += change;
    pulls_.col(unit) -= change * units_.squares(unit).col(j);
  }
}

// The effects' density cancels their Jacobian. A factor t of the precision divides the effect.
void Interweaving::stretch(MatrixSampler& matrix, Rng& rng) {
  const std::optional<ScaleLaw> law = matrix.scale_law();
  if (!law) return;
  Vector factors = Vector::Ones(effects_.rows());
  for (Index j = 0; j < factors.size(); ++j) {
    const Line line = along(j, j);
    const double square = law->quadratic(j, j) / 2;
    const double cross = law->quadratic.col(j).dot(factors) - 2 * square;
    const auto log_density = [&](double log_factor) {
      const double factor = std::exp(log_factor);
      return law->power(j) * log_factor - factor * (square * factor + cross) +
             line.at(1 / factor - 1);
    };
    factors(j) = std::exp(slice_step(0, 1, log_density, rng));
    add(j, j, 1 / factors(j) - 1);
  }
  matrix.rescale(factors);
}

// A shear has a Jacobian of one, and keeps both variances in the slice's width.
void Interweaving::shear(FreeScales& matrix, Rng& rng) {
  const Index order = effects_.rows();
  for (Index j = 0; j < order && matrix.moves_freely(); ++j) {
    const Index k = (j + 1 + rng.below(order - 1)) % order;
    const Line line = along(j, k);
    Matrix start = matrix.precision();
    const double information = start(j, j);
    if (std::isnan(invert_positive_definite(start))) return;
    Matrix moved = start;
    const auto log_density = [&](double c) {
      Vector column = start.col(j) + c * start.col(k);
      column(j) += c * column(k);
      moved.col(j) = column;
      moved.row(j) = column;
      return matrix.log_prior(moved) + line.at(c);
    };
    if (!std::isfinite(log_density(0))) return;
    add(j, k,
        slice_step(0, 4 / std::sqrt(line.bend + information * start(k, k)), log_density, rng, 4));
    matrix.move_to(moved);
  }
}

}  // namespace corbayes
