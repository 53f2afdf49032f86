#include "models/likelihood/unit_effects.h"

#include <cmath>

#include "math/special.h"

namespace corbayes {

UnitEffects::UnitEffects(const MixedRows& rows)
    : rows_(rows), squares_(rows.units, rows.z.cols(), rows.z.cols()) {
  for (Index j = 0; j < rows.z.cols(); ++j) {
    squares_.entries.middleCols(j * rows.z.cols(), rows.z.cols()) =
        sum_by_class(rows.z.col(j).asDiagonal() * rows.z, rows.unit, rows.units);
  }
}

void UnitEffects::condition(const Vector& coefficients, const Matrix& precision, double variance) {
  Vector residuals = rows_.y;
  for (Index c = 0; c < coefficients.size(); ++c) residuals -= coefficients(c) * rows_.x.col(c);
  row_log_densities_ =
      -kLogRootTwoPi - (std::log(variance) + residuals.array().square() / variance) / 2;
  roots_ = {squares_.entries / variance, squares_.rows()};
  roots_.add(precision);
  roots_.factor();
  scores_ = sum_by_class(residuals.asDiagonal() * rows_.z, rows_.unit, rows_.units) / variance;
  roots_.solve_transposed(scores_);
}

Matrix UnitEffects::effects(Matrix noise) const {
  noise += scores_;
  roots_.solve(noise);
  return noise;
}

Vector UnitEffects::log_densities(double log_det_precision) const {
  Vector result = sum_by_class(row_log_densities_, rows_.unit, rows_.units);
  result.array() += (scores_.rowwise().squaredNorm().array() + log_det_precision) / 2;
  for (Index j = 0; j < roots_.rows(); ++j) result.array() -= roots_(j, j).log();
  return result;
}

}  // namespace corbayes
