#include "chain/embedded.h"

#include <cmath>
#include <stdexcept>
#include <utility>

namespace corbayes {
namespace {

bool is_semidefinite(Matrix a) {
  if (!a.allFinite() || a.diagonal().minCoeff() < 0) return false;
  scale_symmetric((a.diagonal().array() + 1e-300).rsqrt(), a);
  a.diagonal().setConstant(1 + 1e-8);
  return (a - a.transpose()).cwiseAbs().maxCoeff() < 1e-8 && factor_upper(a);
}

}  // namespace

EmbeddedSampler::EmbeddedSampler(PriorFactory prior, Index order, long warmup, std::uint32_t seed)
    : prior_(std::move(prior)), order_(order), phase_{0, warmup}, rng_(seed, 1) {}

void EmbeddedSampler::advance(const double* scatter, double n, double* matrix, double* precision) {
  const Eigen::Map<const Matrix> given(scatter, order_, order_);
  if (!(n >= 0) || std::isinf(n))
    throw std::invalid_argument("`n` must be a finite number of zero or more");
  if (!is_semidefinite(given)) {
    throw std::invalid_argument("`scatter` must be finite, symmetric and positive semi-definite");
  }
  const Scatter data{(given + given.transpose()) / 2, n};
  if (!sampler_) sampler_ = prior_(data, rng_);
  sampler_->update(data, rng_, phase_);
  ++phase_.iteration;
  Eigen::Map<Matrix> inverse(matrix, order_, order_);
  inverse = Eigen::Map<Matrix>(precision, order_, order_) = sampler_->precision();
  invert_or_throw(inverse);
}

}  // namespace corbayes
