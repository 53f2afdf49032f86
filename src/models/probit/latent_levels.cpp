#include "models/probit/latent_levels.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "math/truncated_normal.h"
#include "models/shared/observation.h"

namespace corbayes {

Matrix LatentLevels::start(const Matrix& mean, Rng& rng) {
  Matrix table(mean.rows(), mean.cols());
  for (Index j = 0; j < table.cols(); ++j) draw_column(j, mean.col(j), 1, table, rng);
  return table;
}

void LatentLevels::draw_cells(const Matrix& mean, const Matrix& precision, Matrix& table,
                              Rng& rng) {
  residual_ = table - mean;
  for (Index j = 0; j < table.cols(); ++j) {
    centre_ = mean.col(j);
    const double sd = add_conditional_mean(j, residual_, precision, centre_);
    draw_column(j, centre_, sd, table, rng);
    residual_.col(j) = table.col(j) - mean.col(j);
  }
}

// Most cells are in their level at the first try, so a pass without branches does those, and
// lists the rest for the general sampler.
void LatentLevels::draw_column(Index j, ConstVectorRef centre, double sd, Matrix& table, Rng& rng) {
  auto column = table.col(j);
  rng.fill_normal(column);
  column = centre + sd * column;
  Index count = 0;
  for (Index i = 0; i < column.size(); ++i) {
    outside_[count] = i;
    count +=
        static_cast<Index>(column(i) < lower_(i, j)) + static_cast<Index>(column(i) > upper_(i, j));
  }
  const double inverse_sd = 1 / sd;
  for (Index w = 0; w < count; ++w) {
    const Index i = outside_[w];
    column(i) = centre(i) + sd * truncated_normal((lower_(i, j) - centre(i)) * inverse_sd,
                                                  (upper_(i, j) - centre(i)) * inverse_sd, rng);
  }
}

void LatentLevels::join_warp(Index j, Index width, Index k, double knot, const Matrix& precision,
                             const Matrix& table, KnotWarp& warp) {
  weights_.setZero(y_.rows(), width);
  for (Index a = 0; a < width; ++a) {
    for (Index i = 0; i < y_.rows(); ++i) {
      const double place = y_(i, j + a) - static_cast<double>(k);
      if (place != 0 && place != -1) continue;
      ++(place == 0 ? warp.right : warp.left).count;
      weights_(i, a) = warp.weight(table(i, j + a) - knot);
    }
    for (Index l = 0; l < y_.cols(); ++l) {
      if (precision(l, j + a) != 0)
        warp.slope += precision(l, j + a) * weights_.col(a).dot(residual_.col(l));
    }
    for (Index b = 0; b <= a; ++b)
      warp.bend +=
          (a == b ? 1 : 2) * precision(j + a, j + b) * weights_.col(a).dot(weights_.col(b));
  }
}

void LatentLevels::follow_warp(Index j, double displacement, Matrix& table) {
  table.middleCols(j, weights_.cols()) += displacement * weights_;
  residual_.middleCols(j, weights_.cols()) += displacement * weights_;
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
