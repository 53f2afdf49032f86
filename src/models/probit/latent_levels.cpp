#include "models/probit/latent_levels.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "math/truncated_normal.h"
#include "models/shared/observation.h"

namespace corbayes {

void LatentLevels::bound(const Vector& boundaries) {
  const Index last = boundaries.size() - 1;
  lower_ = upper_ = y_;
  for (Index cell = 0; cell < y_.size(); ++cell) {
    const bool absent = std::isnan(y_(cell));
    lower_(cell) = boundaries(absent ? 0 : static_cast<Index>(y_(cell)));
    upper_(cell) = boundaries(absent ? last : static_cast<Index>(y_(cell)) + 1);
  }
}

Matrix LatentLevels::start(const Matrix& mean, Rng& rng) {
  Matrix table = mean;
  for (Index cell = 0; cell < table.size(); ++cell)
    table(cell) += truncated_normal(lower_(cell) - mean(cell), upper_(cell) - mean(cell), rng);
  return table;
}

void LatentLevels::draw_cells(const Matrix& mean, const Matrix& precision, Matrix& table,
                              Rng& rng) {
  residual_ = table - mean;
  for (Index j = 0; j < table.cols(); ++j) {
    const double sd = regress_on_others(*kernels_, j, residual_, precision, along_, centre_);
    centre_ += mean.col(j);
    kernels_->slice_truncated({centre_.data(), sd, &lower_(0, j), &upper_(0, j)}, table.rows(),
                              rng.bits(), &table(0, j));
    residual_.col(j) = table.col(j) - mean.col(j);
  }
}

void LatentLevels::join_warp(Index k, double knot, const Matrix& precision, const Matrix& table,
                             KnotWarp& warp) {
  weights_.setZero(y_.rows(), y_.cols());
  for (Index cell = 0; cell < y_.size(); ++cell) {
    const double place = y_(cell) - static_cast<double>(k);
    if (place != 0 && place != -1) continue;
    ++(place == 0 ? warp.right : warp.left).count;
    weights_(cell) = warp.weight(table(cell) - knot);
  }
  pulls_.resize(y_.rows(), y_.cols());
  kernels_->multiply(weights_.data(), precision.data(), y_.rows(), y_.cols(), pulls_.data());
  warp.slope += pulls_.cwiseProduct(residual_).sum();
  warp.bend += pulls_.cwiseProduct(weights_).sum();
}

void LatentLevels::follow_warp(double displacement, Matrix& table) {
  table += displacement * weights_;
  residual_ += displacement * weights_;
}

// Under strong correlations a cell cannot move far alone. This is Gibbs sampling along column j
// of R: that variable's residual is redrawn from its marginal law, and the rest follow by their
// regressions on it, as far as the levels allow.
void LatentLevels::shift_rows(Index j, const Matrix& precision, Matrix& table, Rng& rng) {
  along_ = Vector::Unit(table.cols(), j);
  root_.factor(precision, 1, 0 * along_, kDense);
  root_.solve_transposed(along_);
  root_.solve(along_);
  least_.setConstant(table.rows(), -std::numeric_limits<double>::infinity());
  most_ = -least_;
  for (Index k = 0; k < table.cols(); ++k) {
    if (std::abs(along_(k)) < 1e-200) continue;
    const bool rising = along_(k) > 0;
    least_ = least_.cwiseMax(((rising ? lower_ : upper_).col(k) - table.col(k)) * (1 / along_(k)));
    most_ = most_.cwiseMin(((rising ? upper_ : lower_).col(k) - table.col(k)) * (1 / along_(k)));
  }
  for (Index i = 0; i < table.rows(); ++i) {
    const double now = residual_(i, j);
    centre_(i) =
        truncated_normal(now + std::min(least_(i), 0.0), now + std::max(most_(i), 0.0), rng) - now;
  }
  for (Index k = 0; k < table.cols(); ++k) table.col(k) += along_(k) * centre_;
}

}  // namespace corbayes
