#include "models/responses/columns/boundary_moves.h"

#include <cmath>

#include "models/responses/cutpoints.h"

namespace corbayes {
namespace {

constexpr int kBoundarySweeps = 2;

}  // namespace

BoundaryMoves::BoundaryMoves(const ColumnSpec& spec)
    : intercept_(spec.tables, spec.fixed, spec.first, spec.j),
      prior_precision_(spec.margin(spec.first)["precision"]),
      counts_(Vector::Zero(level_count(spec.margin(spec.first)))) {
  for (Index g = spec.first; g < spec.end; ++g) {
    const Vector& y = spec.margin(g).y;
    for (Index i = 0; i < y.size(); ++i) {
      if (!std::isnan(y(i))) ++counts_(static_cast<Index>(y(i)));
    }
  }
}

LevelChanges BoundaryMoves::draw(const CellLaw& law, Vector& cutpoints, Rng& rng) {
  const Index levels = counts_.size();
  const Vector before = level_boundaries(cutpoints);
  Vector t = before;
  Vector steps = Vector::Zero(levels + 1);
  for (int sweep = 0; sweep < kBoundarySweeps; ++sweep) {
    for (Index k = intercept_.exists() ? 1 : 2; k < levels; ++k) {
      KnotWarp warp{{t(k) - t(k - 1), counts_(k - 1)}, {t(k + 1) - t(k), counts_(k)}};
      law(k, steps, warp);
      add_priors(t, k, warp);
      steps(k) += warp.draw(rng);
      t(k) = before(k) + steps(k);
    }
  }
  const double rise = -t(1);
  cutpoints = t.segment(2, levels - 2).array() + rise;
  if (!cutpoints.allFinite()) throw SingularMatrix();
  if (intercept_.exists()) intercept_.raise(rise);

  LevelChanges changes{Vector::Zero(levels + 1), Vector::Ones(levels + 1)};
  for (Index k = 1; k < levels; ++k) {
    if (k + 1 < levels) changes.stretch(k) = (t(k + 1) - t(k)) / (before(k + 1) - before(k));
    changes.shift(k) = t(k) + rise - changes.stretch(k) * before(k);
  }
  changes.shift(levels) = rise;
  return changes;
}

// The cutpoints will be t_k - t_1, and the intercept will fall by t_1.
void BoundaryMoves::add_priors(const Vector& boundaries, Index k, KnotWarp& warp) const {
  const double first = boundaries(1);
  if (k > 1) {
    warp.gradient += prior_precision_ * (boundaries(k) - first);
    warp.curvature += prior_precision_;
    return;
  }
  const auto cutpoints = boundaries.segment(2, counts_.size() - 2).array() - first;
  warp.gradient +=
      intercept_.curvature() * first - intercept_.gradient() - prior_precision_ * cutpoints.sum();
  warp.curvature +=
      intercept_.curvature() + prior_precision_ * static_cast<double>(cutpoints.size());
}

}  // namespace corbayes
