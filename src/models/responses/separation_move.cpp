#include "models/responses/separation_move.h"

#include <algorithm>
#include <cmath>

#include "math/normal_series.h"
#include "math/slice.h"
#include "math/special.h"
#include "models/responses/response.h"

namespace corbayes {
namespace {

constexpr int kSeparationNewtonSteps = 25;
// Beyond what any probit regression has, the sum over the directions of the posterior variance over
// that given the latent values.
constexpr double kUsualVarianceRatio = 3;
constexpr double kLeastExcessRatio = 10;

}  // namespace

SeparationMove::SeparationMove(Tables& tables, FixedEffects& fixed, Index group, Index j)
    : tables_(tables), fixed_(fixed), group_(group), j_(j) {
  approximate();
  const Matrix& x = fixed.design(group).x;
  Matrix inverse_root = root_;
  invert_upper(inverse_root);
  is_needed_ = product(x, inverse_root).squaredNorm() >
               kUsualVarianceRatio * static_cast<double>(x.cols()) + kLeastExcessRatio;
}

// Newton's method for the mode. With a the predictor times the outcome's sign and h the normal
// density over its distribution function there, a row has the slope h and the curvature h (h + a).
void SeparationMove::approximate() {
  const Design& design = fixed_.design(group_);
  const auto y = tables_[group_].y.col(j_);
  const Vector precision =
      fixed_.prior(group_).precision.segment(design.first_coefficient(j_), design.terms());
  Vector coefficients = Vector::Zero(design.terms());
  Vector slopes = Vector::Zero(y.size());
  Vector curvatures = slopes;
  for (int step = 0; step < kSeparationNewtonSteps; ++step) {
    const Vector predictor = product(design.x, coefficients);
    for (Index i = 0; i < y.size(); ++i) {
      if (std::isnan(y(i))) continue;
      const double sign = 2 * y(i) - 1;
      const double a = sign * predictor(i);
      const double ratio = std::exp(-a * a / 2 - kLogRootTwoPi - log_normal_tail(-a));
      slopes(i) = sign * ratio;
      curvatures(i) = std::clamp(ratio * (ratio + a), 0.0, 1.0);
    }
    root_ = crossprod(design.x, curvatures.asDiagonal() * design.x);
    root_.diagonal() += precision;
    if (!factor_upper(root_)) throw SingularMatrix();
    Vector change = crossprod(design.x, slopes).col(0) - precision.cwiseProduct(coefficients);
    solve_upper_transposed(root_, change);
    if (change.squaredNorm() < 1e-4) return;
    solve_upper(root_, change);
    coefficients += change;
  }
}

void SeparationMove::update(const LatentLevels& levels, Rng& rng) {
  Table& table = tables_[group_];
  const Design& design = fixed_.design(group_);
  const CoefficientPrior& prior = fixed_.prior(group_);
  const Index first = design.first_coefficient(j_);
  auto coefficients = fixed_.coefficients(group_).segment(first, design.terms());
  Vector direction(design.terms());
  rng.fill_normal(direction);
  solve_upper(root_, direction);
  const Vector weighted = prior.precision.segment(first, design.terms()).cwiseProduct(direction);
  const double slope = weighted.dot(prior.mean.segment(first, design.terms()) - coefficients);
  const double curvature = weighted.dot(direction);

  Vector weights;
  Vector start;
  const double sd = regress_on_others(tables_.kernels, j_, table.errors, tables_.precision(group_),
                                      weights, start);
  start += table.predictor.col(j_);
  const Vector shift = product(design.x, direction);
  Vector centre;
  const auto log_mass = [&](std::uint64_t seed, double* latent) {
    return tables_.kernels.log_truncated_mass(
        normal_series(),
        {centre.data(), sd, levels.lower.col(j_).data(), levels.upper.col(j_).data()},
        centre.size(), false, seed, latent);
  };
  const auto log_density = [&](double step) {
    centre = start + step * shift;
    return step * (slope - curvature * step / 2) + log_mass(0, nullptr);
  };
  const double step = slice_step(0, 2, log_density, rng);
  log_mass(rng.bits(), &table.latent(0, j_));
  coefficients += step * direction;
  tables_.predict(group_, {j_});
}

}  // namespace corbayes
