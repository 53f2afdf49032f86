#include "models/scales/volatility/forecast/correlation_filter.h"

#include <cmath>
#include <utility>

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
  // The missing returns have a conditional mean and covariance, through `slopes`.
  Vector completed(scale.rows());
  Matrix slopes(day.count(), length(day.missing));
  for (Index k = 0; k < day.count(); ++k) completed(day.assets[k]) = day.values(k);
  for (Index k = 0; k < slopes.cols(); ++k) {
    slopes.col(k) = day.part(scale.col(day.missing[k]));
    solve_upper_transposed(root, slopes.col(k));
    completed(day.missing[k]) = slopes.col(k).dot(whitened);
  }
  advance(completed, law.weight(squares));
  for (Index k = 0; k < slopes.cols(); ++k) {
    for (Index i = 0; i < slopes.cols(); ++i) {
      const auto [row, column] = std::pair(day.missing[i], day.missing[k]);
      recent(row, column) += a * (scale(row, column) - slopes.col(i).dot(slopes.col(k)));
    }
  }
  return law.log_density(squares) - sum_log(root.diagonal());
}

void CorrelationFilter::advance(const Matrix& products) {
  anchor = 1 - a - b + b * anchor;
  recent = a * products + b * recent;
}

void CorrelationFilter::advance(const Vector& errors, double weight) {
  anchor = 1 - a - b + b * anchor;
  for (Index j = 0; j < errors.size(); ++j)
    recent.col(j) = a * weight * errors(j) * errors + b * recent.col(j);
}

}  // namespace corbayes
