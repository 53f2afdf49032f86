#include "models/scales/volatility/forecast/correlation_filter.h"

#include <cmath>

namespace corbayes {

double CorrelationFilter::observe(const ObservedDay& day, const Matrix& scale) {
  if (day.count() == 0) {
    advance(scale);
    return 0;
  }
  Matrix root = day.block(scale);
  if (!factor_upper(root)) throw SingularMatrix();
  Vector whitened = day.values;
  solve_upper_transposed(root, whitened);
  const SphericalLaw law(df, day.count());
  const double squares = whitened.squaredNorm();
  if (day.count() == scale.rows()) {
    advance(day.values * (law.weight(squares) * day.values.transpose()));
  } else {
    Matrix slopes(day.count(), scale.rows());
    for (Index j = 0; j < scale.rows(); ++j) {
      slopes.col(j) = day.part(scale.col(j));
      solve_upper_transposed(root, slopes.col(j));
    }
    const Vector mean = crossprod(slopes, whitened);
    advance(scale - crossprod(slopes, slopes) + mean * (law.weight(squares) * mean.transpose()));
  }
  return law.log_density(squares) - sum_log(root.diagonal());
}

void CorrelationFilter::advance(const Matrix& products) {
  anchor = 1 - a - b + b * anchor;
  recent = a * products + b * recent;
}

}  // namespace corbayes
