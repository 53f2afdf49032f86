#include "math/tracked_inverse.h"

#include <algorithm>
#include <cmath>

namespace corbayes {
namespace {

constexpr double kMostDrift = 1e-9;

Index batch_rank(Index order) { return 2 * std::clamp<Index>(order / 40, 1, 12); }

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
  out = base_.col(j);
  for (Index k = 0; k < held_; ++k) out += right_(j, k) * left_.col(k);
}

void TrackedInverse::visit(Archive& archive, const std::string& name) {
  archive.field(name, base_);
  archive.field(name + "_log_det", log_det_source_);
  diagonal_ = base_.diagonal();
}

void TrackedInverse::flush() {
  if (held_ > 0) kernels_.add_outer(left_.data(), right_.data(), base_.rows(), held_, base_.data());
  held_ = 0;
}

}  // namespace corbayes
