// One prior's sampler inside someone else's chain.
#ifndef CORBAYES_CHAIN_EMBEDDED_H_
#define CORBAYES_CHAIN_EMBEDDED_H_

#include <cstdint>
#include <memory>

#include "priors/matrix_sampler.h"

namespace corbayes {

class EmbeddedSampler {
 public:
  // It tunes itself during its first `warmup` updates.
  EmbeddedSampler(PriorFactory prior, Index order, long warmup, std::uint32_t seed);

  Index order() const { return order_; }
  // Each array is a column-major square of that order. Throws on bad input, and then changes
  // nothing.
  void advance(const double* scatter, double n, double* matrix, double* precision);

 private:
  PriorFactory prior_;
  Index order_;
  Phase phase_;
  Rng rng_;
  std::unique_ptr<MatrixSampler> sampler_;  // Started to suit the first scatter matrix.
};

}  // namespace corbayes

#endif  // CORBAYES_CHAIN_EMBEDDED_H_
