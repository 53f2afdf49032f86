#include "models/mixed/unit_effects.h"

#include <cmath>
#include <utility>

#include "math/special.h"

namespace corbayes {

UnitEffects::UnitEffects(MixedRows rows)
    : rows_(std::move(rows)),
      squares_(order(), order() * rows_.units),
      cross_(squares_.cols(), rows_.x.cols() + 1) {
  for (Index j = 0; j < order(); ++j) {
    const Matrix by_unit = products(rows_.z.col(j));
    for (Index unit = 0; unit < rows_.units; ++unit)
      squares_.col(unit * order() + j) = by_unit.col(unit);
  }
  Matrix both(rows_.y.size(), cross_.cols());
  both.leftCols(rows_.x.cols()) = rows_.x;
  both.rightCols(1) = rows_.y;
  for (Index c = 0; c < both.cols(); ++c)
    Eigen::Map<Matrix>(&cross_(0, c), order(), rows_.units) = products(both.col(c));
  total_ = crossprod(both, both);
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

void UnitEffects::subtract(const Matrix& effects, Vector& residuals) const {
  for (Index j = 0; j < order(); ++j) {
    for (Index row = 0; row < residuals.size(); ++row)
      residuals(row) -= rows_.z(row, j) * effects(j, rows_.unit[row]);
  }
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

// By Woodbury's identity, the rows' precision is (I - Z (U'U)^-1 Z' / variance) / variance.
void UnitEffects::find_evidence(Matrix& information, Vector& linear) {
  whitened_ = cross_ / variance_;
  for (Index unit = 0; unit < rows_.units; ++unit) {
    for (Index c = 0; c < whitened_.cols(); ++c)
      solve_upper_transposed(root(unit), whitened_.col(c).segment(unit * order(), order()));
  }
  const Matrix both = total_ / variance_ - crossprod(whitened_, whitened_);
  const Index terms = rows_.x.cols();
  information = both.topLeftCorner(terms, terms);
  linear = both.col(terms).head(terms);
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
