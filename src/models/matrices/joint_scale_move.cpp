#include "models/matrices/joint_scale_move.h"

#include <cmath>
#include <limits>

#include "math/slice.h"

namespace corbayes {
namespace {

// Turn-about updates take about twice this many iterations to forget a direction of the scales.
constexpr double kLeastSlowness = 2;
// Nearer to a singular matrix, the inversions here would lose too many digits.
constexpr double kMostShiftedPrecision = 1e8;

// The information on the diagonal is n / 2 times C o C, with C the sample correlations, and its
// leading eigenvectors are the slow directions. This draws a mixture of them, one standard
// deviation long, or nothing if it is not slow. It depends on the scatter alone.
Vector slow_direction(const Scatter& scatter, Rng& rng) {
  const Index order = scatter.sum.rows();
  if (!(scatter.n > 0 && scatter.sum.diagonal().minCoeff() > 0)) return {};
  const Matrix squares = to_correlation(scatter.sum).cwiseAbs2();
  const double least = kLeastSlowness + static_cast<double>(order - 1) / scatter.n;
  if (!(squares.colwise().sum().maxCoeff() > least)) return {};
  Vector direction(order);
  rng.fill_normal(direction);
  direction = product(squares, product(squares, direction));
  const double information = direction.dot(product(squares, direction).col(0));
  if (!(information > least * direction.squaredNorm())) return {};
  return direction / std::sqrt(scatter.n * information / 2);
}

}  // namespace

// With v the variances and d the degrees, the Jacobian from the precision's free entries to (R, v)
// is the part in R that movable() includes, times prod v_j^(d_j / 2 + 2).
void shift_precision_diagonal(MatrixSampler& correlation, Vector& sd, const Scatter& scatter,
                              const VariancePrior& prior, Rng& rng) {
  MovableCorrelation* const movable = correlation.movable();
  if (movable == nullptr) return;
  const Vector direction = slow_direction(scatter, rng);
  if (direction.size() == 0) return;
  const Matrix start = correlation.precision();
  const Vector shift =
      scatter.n * direction.cwiseProduct(sd.cwiseAbs2()).cwiseQuotient(scatter.sum.diagonal());
  const Vector degrees = (start.array() != 0).cast<double>().rowwise().sum() - 1;
  const Vector powers = degrees.array() / 2 + 1 - prior.shape;

  // These are in units of the current scales.
  Matrix precision;
  Matrix moved;
  Vector variances;
  double log_det = 0;
  const auto log_density = [&](double step) {
    precision = start;
    precision.diagonal() += step * shift;
    moved = precision;
    log_det = invert_positive_definite(moved);
    variances = moved.diagonal();
    if (std::isnan(log_det) ||
        precision.diagonal().cwiseProduct(variances).maxCoeff() > kMostShiftedPrecision) {
      return -std::numeric_limits<double>::infinity();
    }
    moved = to_correlation(moved);
    return scatter.n * (log_det - step * direction.sum()) / 2 + movable->log_density(moved) +
           powers.dot(variances.array().log().matrix()) -
           prior.rate.cwiseQuotient(variances.cwiseProduct(sd.cwiseAbs2())).sum();
  };
  const double at_start = log_density(0);
  if (!std::isfinite(at_start)) return;
  const auto remembered = [&](double step) { return step == 0 ? at_start : log_density(step); };
  if (slice_step(0, 4, remembered, rng) == 0) return;
  const Vector factors = variances.cwiseSqrt();
  scale_symmetric(factors, precision);
  movable->move_to(moved, precision, log_det + sum_log(variances));
  sd = sd.cwiseProduct(factors);
}

}  // namespace corbayes
