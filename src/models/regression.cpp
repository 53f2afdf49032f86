#include "models/regression.h"

#include <cmath>
#include <utility>

namespace corbayes {

// Each row starts a random multiple of one standard error from least squares, along a column of
// the residual scatter so that the start respects strong correlations.
NormalRegression::NormalRegression(RegressionSummary summary, Rng& rng)
    : summary_(std::move(summary)), coefficients_(summary_.least_squares) {
  const Scatter& residual = summary_.residual;
  for (Index a = 0; a < coefficients_.rows(); ++a) {
    const Index j = rng.below(coefficients_.cols());
    const double norm = std::sqrt(residual.sum(j, j) * residual.n * summary_.design_squares(a));
    if (norm > 0) coefficients_.row(a) += 2 * rng.normal() / norm * residual.sum.row(j);
  }
}

Scatter NormalRegression::scatter() const {
  const Matrix departure =
      summary_.design_squares.cwiseSqrt().asDiagonal() * (coefficients_ - summary_.least_squares);
  return {summary_.residual.sum + crossprod(departure, departure), summary_.residual.n};
}

// The design is orthogonal, so the rows of B are independent normals given K. Row a departs from
// least squares with precision x_a'x_a K + P and linear term -P b, P being the prior precision.
void NormalRegression::update(const Matrix& precision, Rng& rng) {
  for (Index a = 0; a < coefficients_.rows(); ++a) {
    Matrix root = summary_.design_squares(a) * precision;
    root.diagonal() += summary_.prior_precision;
    if (!factor_upper(root)) throw SingularMatrix();
    const Vector estimate = summary_.least_squares.row(a).transpose();
    Vector departure = -summary_.prior_precision.cwiseProduct(estimate);
    solve_upper_transposed(root, departure);
    for (Index j = 0; j < departure.size(); ++j) departure(j) += rng.normal();
    solve_upper(root, departure);
    coefficients_.row(a) = (estimate + departure).transpose();
  }
}

}  // namespace corbayes
