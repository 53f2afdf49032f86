#include "priors/pac/lattice.h"

#include <algorithm>

#include "math/band.h"

namespace corbayes {
namespace {

// The columns of `final_sums_` are changed this many at a time, as a rectangle that spills into
// spare rows above and below.
constexpr Index kSpill = 8;
// Changes to them are held back for this many nodes, which saves most of the traffic to memory.
constexpr Index kMostHeldNodes = 6;

void mix(const Hyperbolic& h, double* forward, double* backward, Index count) {
  loaded_kernels.rotate(h.c, h.s, count, forward, backward);
}

}  // namespace

Lattice::Lattice(Index order, Index bandwidth)
    : order_(order),
      bandwidth_(bandwidth),
      forward_(2 * bandwidth + 1, order),
      backward_(2 * bandwidth + 1, order),
      pair_(bandwidth + 1, 2),
      held_sums_(2 * bandwidth + kMostHeldNodes, 2 * kMostHeldNodes),
      held_weights_(bandwidth + kMostHeldNodes, 2 * kMostHeldNodes) {}

// How many rows of W, from row i + lag on, lie downstream of node (i, i + lag).
Index Lattice::reach(Index i, Index lag) const {
  return std::min(bandwidth_, order_ - 1 - i) - lag + 1;
}

void Lattice::reset_residuals() {
  forward_.setZero();
  forward_.row(bandwidth_).setOnes();
  backward_ = forward_;
}

void Lattice::advance_node(Index i, Index lag, const Hyperbolic& h) {
  mix(h, &forward_(bandwidth_ - lag, i + lag), &backward_(bandwidth_, i), lag + 1);
}

// Leaves the rows of W in `forward_`, and returns log|W|.
double Lattice::filter(const PacBand& z) {
  reset_residuals();
  for (Index lag = 1; lag <= bandwidth_; ++lag) {
    for (Index i = 0; i + lag < order_; ++i) {
      if (z(i, lag - 1) != 0) advance_node(i, lag, Hyperbolic(z(i, lag - 1)));
    }
  }
  return sum_log(forward_.row(bandwidth_).transpose());
}

// The scatter times row j of W, on that row's band.
void Lattice::times_row(const Scatter& scatter, Index j, double* out) const {
  const Index count = std::min(j, bandwidth_) + 1;
  loaded_kernels.times(as_panel(scatter.sum.block(j + 1 - count, j + 1 - count, count, count)),
                       &forward_(bandwidth_ + 1 - count, j), nullptr, out);
}

double Lattice::log_likelihood(const Scatter& scatter, const PacBand& z) {
  double total = scatter.n * filter(z);
  for (Index j = 0; j < order_; ++j) {
    const Index count = std::min(j, bandwidth_) + 1;
    times_row(scatter, j, pair_.data());
    total -=
        pair_.col(0).head(count).dot(forward_.col(j).segment(bandwidth_ + 1 - count, count)) / 2;
  }
  return total;
}

double Lattice::fill_precision(const PacBand& z, Matrix& precision) {
  const double log_det = 2 * filter(z);
  for_band_columns(order_, bandwidth_, [&](Index j, Index first, Index count) {
    precision.col(j).segment(first, count).setZero();
  });
  for (Index j = 0; j < order_; ++j) {
    const Index count = std::min(j, bandwidth_) + 1;
    const double* row = &forward_(bandwidth_ + 1 - count, j);
    add_outer_small(row, row, count, precision.block(j + 1 - count, j + 1 - count, count, count));
  }
  return log_det;
}

void Lattice::sweep(const Scatter& scatter, PacBand& z, const SiteUpdate& update) {
  start_sweep(scatter, z);
  held_ = 0;
  for (Index lag = 1; lag <= bandwidth_; ++lag) {
    for (Index i = 0; i + lag < order_; ++i) {
      if (i % kMostHeldNodes == 0) apply_changes(i + lag);
      double& value = z(i, lag - 1);
      const double before = value;
      const Hyperbolic old(before);
      value = update(site(i, lag, old, scatter.n), lag, before);
      const Hyperbolic now(value);
      if (value != before) change_node(i, lag, now.excess - old.excess, now.s - old.s);
      if (value == 0) continue;
      advance_node(i, lag, now);
      // Later nodes read these sums only within a bandwidth of both i and i + lag.
      mix(now, &forward_sums_(0, i + lag), &backward_sums_(lag, i), 2 * bandwidth_ + 1 - lag);
    }
  }
}

void Lattice::start_sweep(const Scatter& scatter, const PacBand& z) {
  filter(z);
  final_sums_.setZero(bandwidth_ + 1 + 2 * kSpill, order_);
  forward_sums_.setZero(2 * bandwidth_ + 1, order_);
  for_band_columns(order_, bandwidth_, [&](Index j, Index first, Index count) {
    const Index offset = bandwidth_ - j;
    forward_sums_.col(j).segment(first + offset, count) = scatter.sum.col(j).segment(first, count);
    times_row(scatter, j, &final_sums_(kSpill + first + offset, j));
  });
  backward_sums_ = forward_sums_;
  reset_residuals();
  find_sensitivities(z);
}

// A node's forward output feeds node (i - 1, j), or is row j of W; its backward output feeds node
// (i, j + 1), or is dropped. Those nodes have the next lag, so a sweep by rising lag has not yet
// changed them when it needs these.
void Lattice::find_sensitivities(const PacBand& z) {
  by_forward_.resize(bandwidth_);
  by_backward_.resize(bandwidth_);
  for (Index lag = bandwidth_; lag >= 1; --lag) {
    Matrix& by_forward = by_forward_[lag - 1];
    Matrix& by_backward = by_backward_[lag - 1];
    by_forward.setZero(bandwidth_ - lag + 1, order_ - lag);
    by_backward.setZero(bandwidth_ - lag + 1, order_ - lag);
    by_forward.row(0).setOnes();
    for (Index i = 0; lag < bandwidth_ && i + lag + 1 < order_; ++i) {
      const Hyperbolic h(z(i, lag));
      const Index count = reach(i, lag + 1);
      const auto next_forward = by_forward_[lag].col(i).head(count);
      const auto next_backward = by_backward_[lag].col(i).head(count);
      by_forward.col(i + 1).head(count) = h.c * next_forward - h.s * next_backward;
      by_backward.col(i).segment(1, count) = h.c * next_backward - h.s * next_forward;
    }
  }
}

// With inputs f and b, outputs u = c f - s b and v = c b - s f, and sensitivities alpha and beta,
// W = W0 + alpha u' + beta v'. Expanding -tr(W S W') / 2 in (c, s) gives the coefficients.
SiteLikelihood Lattice::site(Index i, Index lag, const Hyperbolic& now, double n) {
  const Index j = i + lag;
  const Index rows = reach(i, lag);
  const auto f = forward_.col(j).segment(bandwidth_ - lag, lag + 1);
  const auto b = backward_.col(i).segment(bandwidth_, lag + 1);
  const auto f_sums = forward_sums_.col(j).segment(bandwidth_ - lag, lag + 1);
  const double ff = f.dot(f_sums);
  const double fb = b.dot(f_sums);
  const double bb = b.dot(backward_sums_.col(i).segment(bandwidth_, lag + 1));

  const auto alpha = by_forward_[lag - 1].col(i).head(rows);
  const auto beta = by_backward_[lag - 1].col(i).head(rows);
  const double aa = alpha.squaredNorm();
  const double ab = alpha.dot(beta);
  const double cc = beta.squaredNorm();
  // A step to the next column and back one row stays with the same variable.
  const Panel sums{&final_sums_(kSpill + bandwidth_ - lag, j), final_sums_.rows() - 1, lag + 1,
                   rows};
  loaded_kernels.times(sums, alpha.data(), nullptr, &pair_(0, 0));
  loaded_kernels.times(sums, beta.data(), nullptr, &pair_(0, 1));
  for (Index side = 0; side < 2 && held_ > 0; ++side) {
    double overlaps[2 * kMostHeldNodes];
    loaded_kernels.dots(as_panel(held_weights_.block(j - origin_, 0, rows, held_)),
                        (side == 0 ? alpha : beta).data(), false, overlaps);
    loaded_kernels.times(as_panel(held_sums_.block(i - origin_ + bandwidth_, 0, lag + 1, held_)),
                         overlaps, &pair_(0, side), &pair_(0, side));
  }
  const auto by_alpha = pair_.col(0).head(lag + 1);
  const auto by_beta = pair_.col(1).head(lag + 1);
  // tr(W S (alpha f' + beta b')'), and the same with f and b exchanged.
  const double with_c = (by_alpha.cwiseProduct(f) + by_beta.cwiseProduct(b)).sum();
  const double with_s = (by_alpha.cwiseProduct(b) + by_beta.cwiseProduct(f)).sum();
  const double c_square = aa * ff + 2 * ab * fb + cc * bb;
  const double s_square = aa * bb + 2 * ab * fb + cc * ff;
  const double cross = (aa + cc) * fb + ab * (ff + bb);
  return {n,
          -(c_square + s_square) / 2,
          cross,
          now.c * c_square - now.s * cross - with_c,
          now.s * s_square - now.c * cross + with_s,
          2 * fb / (ff + bb + 1e-300),
          has_latent_rows};
}

// Holds back what a change in one node's (c, s) adds to `final_sums_`.
void Lattice::change_node(Index i, Index lag, double c_change, double s_change) {
  const Index j = i + lag;
  const Index rows = reach(i, lag);
  const Index start = std::max<Index>(0, bandwidth_ - j);  // Skips entries before variable 0.
  const Index span = bandwidth_ + rows - start;
  const auto f_sums = forward_sums_.col(j).segment(start, span);
  const auto b_sums = backward_sums_.col(i).segment(start + lag, span);
  const Index place = j - origin_;
  for (Index side = 0; side < 2; ++side, ++held_) {
    auto sums = held_sums_.col(held_);
    sums.head(place).setZero();
    sums.segment(place + start, span) =
        side == 0 ? c_change * f_sums - s_change * b_sums : c_change * b_sums - s_change * f_sums;
    sums.segment(place + start + span, kMostHeldNodes - place).setZero();
    auto weights = held_weights_.col(held_);
    weights.head(place).setZero();
    weights.segment(place, rows) =
        (side == 0 ? by_forward_ : by_backward_)[lag - 1].col(i).head(rows);
    weights.segment(place + rows, kMostHeldNodes - place).setZero();
  }
  held_rows_ = place + rows;
}

void Lattice::apply_changes(Index next_origin) {
  for (Index r = 0; r < held_rows_ && held_ > 0; r += kSpill) {
    const Index columns = std::min(kSpill, held_rows_ - r);
    const Index from = std::max(bandwidth_ - origin_, r);
    loaded_kernels.add_outer(
        as_panel(held_sums_.block(from, 0, bandwidth_ + r + columns - from, held_)),
        as_panel(held_weights_.block(r, 0, columns, held_)),
        &final_sums_(kSpill + from - r, origin_ + r), final_sums_.rows() - 1);
  }
  held_ = 0;
  origin_ = next_origin;
}

}  // namespace corbayes
