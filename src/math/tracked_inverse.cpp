#include "math/tracked_inverse.h"

#include <algorithm>
#include <cmath>

namespace corbayes {
namespace {

constexpr double kMostDrift = 1e-9;
constexpr Index kMostHeld = 24;
// A large matrix is updated below its diagonal, a few columns at a time, and copied across.
constexpr Index kLeastMirroredOrder = 240;
constexpr int kMirroredColumns = 16;

Index batch_rank(Index order) { return 2 * std::clamp<Index>(order / 40, 1, kMostHeld / 2); }

}  // namespace

TrackedInverse::TrackedInverse(const Kernels& kernels, const Matrix& source)
    : kernels_(kernels),
      left_(source.rows(), batch_rank(source.rows())),
      right_(left_.rows(), left_.cols()) {
  reset(source);
}

void TrackedInverse::reset(const Matrix& source) {
  held_ = 0;
  if (source.isDiagonal(0)) {
    base_ = source.diagonal().cwiseInverse().asDiagonal();
    log_det_source_ = source.diagonal().array().log().sum();
  } else {
    base_ = source;
    log_det_source_ = invert_or_throw(base_);
  }
  diagonal_ = base_.diagonal();
}

// The two factors are equal but for sign, so that rounding leaves the inverse exactly symmetric. An
// asymmetric error would grow from step to step.
void TrackedInverse::add(ConstVectorRef u, double weight) {
  left_.col(held_) = std::sqrt(std::abs(weight)) * u;
  right_.col(held_) = std::copysign(1.0, weight) * left_.col(held_);
  diagonal_ += left_.col(held_).cwiseProduct(right_.col(held_));
  if (++held_ == left_.cols()) flush();
}

void TrackedInverse::scale_determinant(double factor) { log_det_source_ += std::log(factor); }

void TrackedInverse::scale_variables(const Vector& factors) {
  scale_symmetric(factors.cwiseInverse(), base_);
  diagonal_ = base_.diagonal();
  log_det_source_ += 2 * sum_log(factors);
}

// The test is that source times inverse leaves one vector alone, in units free of the variables'.
void TrackedInverse::settle(const Matrix& source) {
  flush();
  diagonal_ = base_.diagonal();
  const Vector probe = source.diagonal().cwiseSqrt();
  const Vector image = source * (base_ * probe);
  if (!((image - probe).array().abs() < kMostDrift * probe.array()).all()) reset(source);
}

void TrackedInverse::column(Index j, VectorRef out) const {
  double weights[kMostHeld];
  for (Index k = 0; k < held_; ++k) weights[k] = right_(j, k);
  kernels_.times(as_panel(left_.leftCols(held_)), weights, &base_(0, j), out.data());
}

void TrackedInverse::columns(const Indices& chosen, MatrixRef out) {
  weights_.resizeLike(right_);
  for (Index c = 0; c < length(chosen); ++c) {
    out.col(c) = base_.col(chosen[c]);
    weights_.row(c).head(held_) = right_.row(chosen[c]).head(held_);
  }
  if (held_ == 0) return;
  kernels_.add_outer(as_panel(left_.leftCols(held_)),
                     as_panel(weights_.topLeftCorner(length(chosen), held_)), out.data(),
                     out.outerStride());
}

void TrackedInverse::visit(Archive& archive, const std::string& name) {
  archive.field(name, base_);
  archive.field(name + "_log_det", log_det_source_);
  diagonal_ = base_.diagonal();
}

void TrackedInverse::flush() {
  if (held_ == 0) return;
  const Index order = base_.rows();
  const Index width = order < kLeastMirroredOrder ? order : kMirroredColumns;
  for (Index first = 0; first < order; first += width) {
    const Index end = std::min(order, first + width);
    kernels_.add_outer(as_panel(left_.block(first, 0, order - first, held_)),
                       as_panel(right_.block(first, 0, end - first, held_)), &base_(first, first),
                       order);
    if (end - first < kMirroredColumns) break;
    for (Index i = end; i < order; ++i)
      base_.block<kMirroredColumns, 1>(first, i) =
          base_.block<1, kMirroredColumns>(i, first).transpose();
  }
  held_ = 0;
}

}  // namespace corbayes
