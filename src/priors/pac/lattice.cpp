#include "priors/pac/lattice.h"

#include <algorithm>

#include "math/band.h"

namespace corbayes {
namespace {

void mix(const Hyperbolic& h, double* forward, double* backward, Index count) {
  for (Index a = 0; a < count; ++a) {
    const double f = forward[a];
    forward[a] = h.c * f - h.s * backward[a];
    backward[a] = h.c * backward[a] - h.s * f;
  }
}

}  // namespace

Lattice::Lattice(Index order, Index bandwidth)
    : order_(order),
      bandwidth_(bandwidth),
      forward_(2 * bandwidth + 1, order),
      backward_(2 * bandwidth + 1, order),
      first_(2 * bandwidth + 1),
      second_(2 * bandwidth + 1) {}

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

double Lattice::log_likelihood(const Scatter& scatter, const PacBand& z) {
  double total = scatter.n * filter(z);
  for (Index j = 0; j < order_; ++j) {
    const Index count = std::min(j, bandwidth_) + 1;
    const auto row = forward_.col(j).segment(bandwidth_ + 1 - count, count);
    for (Index b = 0; b < count; ++b) {
      total -=
          row(b) * scatter.sum.col(j + 1 - count + b).segment(j + 1 - count, count).dot(row) / 2;
    }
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
  for (Index lag = 1; lag <= bandwidth_; ++lag) {
    for (Index i = 0; i + lag < order_; ++i) {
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
  final_sums_.setZero(bandwidth_ + 1, order_);
  forward_sums_.setZero(2 * bandwidth_ + 1, order_);
  for_band_columns(order_, bandwidth_, [&](Index j, Index first, Index count) {
    const Index offset = bandwidth_ - j;
    forward_sums_.col(j).segment(first + offset, count) = scatter.sum.col(j).segment(first, count);
    const auto row = forward_.col(j).segment(first + offset, j - first + 1);
    for (Index a = first; a <= j; ++a) {
      final_sums_(a + offset, j) = scatter.sum.col(a).segment(first, row.size()).dot(row);
    }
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
  double with_c = 0;  // tr(W S (alpha f' + beta b')')
  double with_s = 0;  // The same with f and b exchanged.
  for (Index r = 0; r < rows; ++r) {
    const auto sums = final_sums_.col(j + r).segment(bandwidth_ - lag - r, lag + 1);
    const double on_f = sums.dot(f);
    const double on_b = sums.dot(b);
    with_c += alpha(r) * on_f + beta(r) * on_b;
    with_s += alpha(r) * on_b + beta(r) * on_f;
  }
  const double c_square = aa * ff + 2 * ab * fb + cc * bb;
  const double s_square = aa * bb + 2 * ab * fb + cc * ff;
  const double cross = (aa + cc) * fb + ab * (ff + bb);
  return {n,
          -(c_square + s_square) / 2,
          cross,
          now.c * c_square - now.s * cross - with_c,
          now.s * s_square - now.c * cross + with_s,
          2 * fb / (ff + bb + 1e-300)};
}

// Brings `final_sums_` up to date after a change in one node's (c, s).
void Lattice::change_node(Index i, Index lag, double c_change, double s_change) {
  const Index j = i + lag;
  const Index rows = reach(i, lag);
  const Index start = std::max<Index>(0, bandwidth_ - j);  // Skips entries before variable 0.
  const Index span = bandwidth_ + rows - start;
  const auto f_sums = forward_sums_.col(j).segment(start, span);
  const auto b_sums = backward_sums_.col(i).segment(start + lag, span);
  first_.segment(start, span) = c_change * f_sums - s_change * b_sums;
  second_.segment(start, span) = c_change * b_sums - s_change * f_sums;
  for (Index r = 0; r < rows; ++r) {
    const Index from = std::max(start, r);
    const Index count = bandwidth_ + 1 + r - from;
    final_sums_.col(j + r).tail(count) +=
        by_forward_[lag - 1](r, i) * first_.segment(from, count) +
        by_backward_[lag - 1](r, i) * second_.segment(from, count);
  }
}

}  // namespace corbayes
