#include "models/probit/latent_levels.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "math/jobs.h"
#include "math/truncated_normal.h"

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

// Under strong correlations a cell cannot move far alone. A shift is Gibbs sampling along a column
// of R: that variable is redrawn from its marginal law, and the rest follow by their regressions on
// it, as far as the levels allow.
void LatentLevels::move_rows(const Matrix& mean, const Matrix& precision, Matrix& table,
                             int threads, Rng& rng) {
  const Index order = table.cols();
  variances_ = precision.diagonal().cwiseInverse();
  regressions_ = -precision * variances_.asDiagonal();
  regressions_.diagonal().setZero();
  if (!(variances_.minCoeff() > 0 && regressions_.allFinite())) throw SingularMatrix();
  slopes_ = precision;
  invert_or_throw(slopes_);
  inverse_slopes_ = (slopes_.array().abs() < 1e-200).select(0, slopes_.cwiseInverse());
  shifts_.resize(2);
  for (RowShift& shift : shifts_) {
    const Index j = rng.below(order);
    shift = {j, 1, &slopes_(0, j), &inverse_slopes_(0, j)};
  }
  const RowMoves moves{regressions_.data(), variances_.data(), shifts_.data(), length(shifts_)};
  const RowParts parts(table.rows(), order);
  seeds_.resize(parts.count());
  for (std::uint64_t& seed : seeds_) seed = rng.bits();
  work_.resize(order * 3 * kStripRows, parts.count());
  parts.run(threads, [&](Index part, Index first, Index count) {
    kernels_->move_truncated_rows({&table(first, 0), &mean(first, 0), &lower_(first, 0),
                                   &upper_(first, 0), table.rows(), count, order},
                                  moves, seeds_[part], &work_(0, part));
  });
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
  kernels_->multiply(as_panel(weights_), precision.data(), y_.cols(), pulls_.data());
  warp.slope += pulls_.cwiseProduct(residual_).sum();
  warp.bend += pulls_.cwiseProduct(weights_).sum();
}

void LatentLevels::follow_warp(double displacement, Matrix& table) {
  table += displacement * weights_;
  residual_ += displacement * weights_;
}

}  // namespace corbayes
