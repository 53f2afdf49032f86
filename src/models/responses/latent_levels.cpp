#include "models/responses/latent_levels.h"

#include "math/jobs.h"
#include "models/responses/cutpoints.h"

namespace corbayes {

void LatentLevels::bound(const Vector& cutpoints) {
  const Vector boundaries = level_boundaries(cutpoints);
  for (Index j = 0; j < table.columns(); ++j)
    find_level_limits(table.y.col(j), boundaries, lower.col(j), upper.col(j));
}

// Under strong correlations a cell cannot move far alone. A shift is Gibbs sampling along a column
// of R: that variable is redrawn from its marginal law, and the rest follow by their regressions on
// it, as far as the levels allow.
void LatentLevels::move_rows(const Matrix& precision, int threads, Rng& rng) {
  const Index order = table.columns();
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
    kernels_.move_truncated_rows({&table.latent(first, 0), &table.predictor(first, 0),
                                  &lower(first, 0), &upper(first, 0), table.rows(), count, order},
                                 moves, seeds_[part], &work_(0, part));
    for (Index j = 0; j < order; ++j) {
      kernels_.subtract(&table.latent(first, j), &table.predictor(first, j), count,
                        &table.errors(first, j));
    }
  });
}

void LatentLevels::join_warp(Index k, double knot, const Matrix& precision, KnotWarp& warp) {
  warp_weights_.setZero(table.rows(), table.columns());
  for (Index cell = 0; cell < table.y.size(); ++cell) {
    const double place = table.y(cell) - static_cast<double>(k);
    if (place != 0 && place != -1) continue;
    ++(place == 0 ? warp.right : warp.left).count;
    warp_weights_(cell) = warp.weight(table.latent(cell) - knot);
  }
  warp_products_.resizeLike(warp_weights_);
  kernels_.multiply(as_panel(warp_weights_), precision.data(), table.columns(),
                    warp_products_.data());
  warp.gradient += warp_products_.cwiseProduct(table.errors).sum();
  warp.curvature += warp_products_.cwiseProduct(warp_weights_).sum();
}

void LatentLevels::follow_warp(double displacement) {
  table.latent += displacement * warp_weights_;
  table.errors = table.latent - table.predictor;
}

}  // namespace corbayes
