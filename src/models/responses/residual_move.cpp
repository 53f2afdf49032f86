#include "models/responses/residual_move.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "math/normal_series.h"
#include "math/slice.h"

namespace corbayes {
namespace {

// A variable that the others explain less than this is not held back.
constexpr double kLeastExplained = 0.4;
constexpr double kSliceWidth = 1.5;
// Nearer to a singular matrix, the inversions here would lose too many digits.
constexpr double kMostMovedPrecision = 1e8;

// The number of neighbours of j if they are all joined, and otherwise zero.
Index simplicial_degree(const Matrix& precision, Index j) {
  Indices near;
  for (Index k = 0; k < precision.rows(); ++k) {
    if (k != j && precision(k, j) != 0) near.push_back(k);
  }
  Matrix among(length(near), length(near));
  gather(precision, near, among);
  return (among.array() != 0).all() ? length(near) : 0;
}

}  // namespace

// With rho the multiple correlation and sigma^2 = 1 - rho^2, the position is u = log(rho / sigma).
// Along a ray of d correlations, the measure is rho^(d - 1) d(rho) = rho^d sigma^2 du. The Jacobian
// in movable()'s density has the factor sigma^(2 (d + 2)), which is taken out.
void move_residual_variance(const Kernels& kernels, MatrixSampler& sampler, Index j,
                            const std::vector<LatentLevels*>& tables, bool bounded, Rng& rng) {
  MovableCorrelation* const movable = sampler.movable_at_a_cost();
  if (movable == nullptr) return;
  Matrix precision = sampler.precision();
  const double start_variance = 1 / precision(j, j);
  if (!(1 - start_variance > kLeastExplained &&
        precision.diagonal().maxCoeff() < kMostMovedPrecision))
    return;
  const auto degree = static_cast<double>(simplicial_degree(precision, j));
  if (degree == 0) return;

  const double start_rho = std::sqrt(1 - start_variance);
  const Vector old_column = precision.col(j) * std::sqrt(start_variance);
  Vector slopes = precision.col(j) * (-start_variance / start_rho);  // For a rho of one.
  slopes(j) = 0;
  Matrix correlation = precision;
  invert_or_throw(correlation);
  correlation = to_correlation(correlation);
  const Vector ray = correlation.col(j) / start_rho;
  const Vector others = precision.diagonal() - old_column.cwiseAbs2();
  std::vector<Vector> fitted;
  for (const LatentLevels* levels : tables) {
    Vector& own = fitted.emplace_back(levels->table.rows());
    kernels.multiply(as_panel(levels->table.errors), slopes.data(), 1, own.data());
  }

  double variance = 0;
  double rho = 0;
  Vector centre;
  const auto log_mass = [&](bool draw) {
    double total = 0;
    for (Index g = 0; g < length(tables); ++g) {
      LatentLevels& levels = *tables[g];
      centre = levels.table.predictor.col(j) + rho * fitted[g];
      total += kernels.log_truncated_mass(
          normal_series(),
          {centre.data(), std::sqrt(variance), &levels.lower(0, j), &levels.upper(0, j)},
          centre.size(), bounded, draw ? rng.bits() : 0,
          draw ? &levels.table.latent(0, j) : nullptr);
    }
    return total;
  };
  const double start = std::log(start_rho) - std::log(start_variance) / 2;
  const auto log_density = [&](double u) {
    const double odds = std::exp(2 * u);
    variance = 1 / (1 + odds);
    rho = std::sqrt(odds * variance);
    const double largest = std::max(1 + odds, (others + odds * slopes.cwiseAbs2()).maxCoeff());
    if (u != start && !(rho * rho > kLeastExplained && largest < kMostMovedPrecision))
      return -std::numeric_limits<double>::infinity();
    correlation.row(j) = rho * ray;
    correlation.col(j) = rho * ray;
    correlation(j, j) = 1;
    return movable->log_density(correlation) + degree * std::log(rho) -
           (degree + 1) * std::log(variance) + log_mass(false);
  };
  slice_step(start, kSliceWidth, log_density, rng, 1);
  log_mass(true);

  Vector new_column = -rho * slopes;
  new_column(j) = 1;
  new_column /= std::sqrt(variance);
  for (Index k = 0; k < precision.cols(); ++k)
    precision.col(k) += new_column(k) * new_column - old_column(k) * old_column;
  movable->move_to(correlation, precision,
                   sampler.log_det_precision() + std::log(start_variance / variance));
}

}  // namespace corbayes
