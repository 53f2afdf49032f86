#include "priors/columns/block_law.h"

#include <cmath>
#include <utility>

#include "math/special.h"

namespace corbayes {
namespace {

constexpr int kMostNewtonSteps = 100;
constexpr double kLeastDecrement = 1e-6;

}  // namespace

BlockLaw::BlockLaw(const Scatter& scatter, const Matrix& taken, const Matrix& edges, Matrix start)
    : mode_(std::move(start)) {
  for (Index b = 0; b < mode_.cols(); ++b) {
    for (Index a = 0; a <= b; ++a) {
      if (a == b || edges(a, b) != 0) cells_.push_back({a, b});
    }
  }
  root_.resize(length(cells_), length(cells_));
  step_.resize(length(cells_));
  for (int step = 0; step < kMostNewtonSteps && !exists_; ++step) {
    const double decrement = newton_step(scatter, taken);
    if (std::isnan(decrement)) return;
    exists_ = decrement < kLeastDecrement;
  }
}

// The log determinant is self-concordant, so a step that is damped by the decrement stays positive
// definite. An entry on the diagonal counts half as much as a pair off it.
double BlockLaw::newton_step(const Scatter& scatter, const Matrix& taken) {
  covariance_ = mode_ - taken;
  if (std::isnan(invert_positive_definite(covariance_))) return std::nan("");
  const auto weight = [](const Cell& cell) { return cell.row == cell.column ? 0.5 : 1; };
  for (Index e = 0; e < length(cells_); ++e) {
    const auto [a, b] = cells_[e];
    step_(e) = weight(cells_[e]) * (scatter.n * covariance_(a, b) - scatter.sum(a, b));
    for (Index f = 0; f <= e; ++f) {
      const auto [c, d] = cells_[f];
      root_(f, e) = root_(e, f) =
          scatter.n * weight(cells_[e]) * weight(cells_[f]) *
          (covariance_(a, c) * covariance_(b, d) + covariance_(a, d) * covariance_(b, c));
    }
  }
  if (!factor_upper(root_)) return std::nan("");
  solve_upper_transposed(root_, step_);
  const double decrement = step_.norm() / std::sqrt(scatter.n / 2);
  solve_upper(root_, step_);
  if (decrement > 0.25) step_ /= 1 + decrement;
  shift(step_, mode_);
  return decrement;
}

void BlockLaw::shift(const Vector& step, Matrix& block) const {
  for (Index e = 0; e < length(cells_); ++e) {
    const auto [a, b] = cells_[e];
    block(b, a) = block(a, b) += step(e);
  }
}

Matrix BlockLaw::draw(Rng& rng) const {
  Vector step(length(cells_));
  rng.fill_normal(step);
  solve_upper(root_, step);
  Matrix block = mode_;
  shift(step, block);
  return block;
}

double BlockLaw::log_density(const Matrix& block) const {
  Vector gap(length(cells_));
  for (Index e = 0; e < gap.size(); ++e) {
    const auto [a, b] = cells_[e];
    gap(e) = block(a, b) - mode_(a, b);
  }
  return sum_log(root_.diagonal()) - product(root_, gap).squaredNorm() / 2 -
         static_cast<double>(gap.size()) * kLogRootTwoPi;
}

}  // namespace corbayes
