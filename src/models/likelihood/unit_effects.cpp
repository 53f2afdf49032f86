#include "models/likelihood/unit_effects.h"

#include <cmath>
#include <utility>

#include "math/special.h"

namespace corbayes {

UnitEffects::UnitEffects(MixedRows rows)
    : rows_(std::move(rows)), squares_(order(), order() * rows_.units) {
  for (Index j = 0; j < order(); ++j) {
    const Matrix by_unit = products(rows_.z.col(j));
    for (Index unit = 0; unit < rows_.units; ++unit)
      squares_.col(unit * order() + j) = by_unit.col(unit);
  }
}

Matrix UnitEffects::products(ConstVectorRef v) const {
  Matrix sums = Matrix::Zero(order(), rows_.units);
  for (Index row = 0; row < v.size(); ++row) {
    for (Index j = 0; j < order(); ++j) sums(j, rows_.unit[row]) += rows_.z(row, j) * v(row);
  }
  return sums;
}

Vector UnitEffects::fixed_residuals(const Vector& coefficients) const {
  Vector residuals = rows_.y;
  for (Index c = 0; c < coefficients.size(); ++c) residuals -= coefficients(c) * rows_.x.col(c);
  return residuals;
}

void UnitEffects::factor(const Matrix& precision, double variance) {
  variance_ = variance;
  roots_ = squares_ / variance;
  for (Index unit = 0; unit < rows_.units; ++unit) {
    auto own = roots_.middleCols(unit * order(), order());
    own += precision;
    if (!factor_upper(own)) throw SingularMatrix();
  }
}

Matrix UnitEffects::scores(const Vector& residuals) const {
  Matrix result = products(residuals) / variance_;
  for (Index unit = 0; unit < rows_.units; ++unit)
    solve_upper_transposed(root(unit), result.col(unit));
  return result;
}

Matrix UnitEffects::effects(Matrix scores) const {
  for (Index unit = 0; unit < rows_.units; ++unit) solve_upper(root(unit), scores.col(unit));
  return scores;
}

Vector UnitEffects::log_densities(const Vector& residuals, double log_det_precision) const {
  Vector result =
      (scores(residuals).colwise().squaredNorm().transpose().array() + log_det_precision) / 2;
  for (Index unit = 0; unit < rows_.units; ++unit) result(unit) -= sum_log(root(unit).diagonal());
  const double constant = kLogRootTwoPi + std::log(variance_) / 2;
  for (Index row = 0; row < residuals.size(); ++row)
    result(rows_.unit[row]) -= constant + residuals(row) * residuals(row) / (2 * variance_);
  return result;
}

}  // namespace corbayes
