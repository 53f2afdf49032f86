// The conditional probabilities of a graph's edges.
#ifndef CORBAYES_MATH_KERNELS_EDGES_H_
#define CORBAYES_MATH_KERNELS_EDGES_H_

#include "math/kernels/normal.h"

namespace corbayes {
namespace {

// Log odds beyond 500 are certainties. The order of the operands keeps a NaN.
CORBAYES_TARGET void weigh_edges(double c, EdgeBatch& batch) {
#pragma GCC unroll 4
  for (int i = 0; i < EdgeBatch::kSize; i += kLanes) {
    const Pack pivot = load(batch.pivots + i);
    const Pack linear = load(batch.linear + i);
    const Pack prior = load(batch.log_priors + i);
    const Pack reciprocal = 1 / greater(pivot, -pivot);
    const Pack exponent = linear * linear * reciprocal * 0.5 + prior;
    const Pack odds = root(c * (pivot > 0 ? reciprocal : -pivot)) *
                      exponential_of(lesser(repeated(500), greater(repeated(-500), exponent)));
    store(batch.absences + i, 1 / (1 + odds));
  }
}

}  // namespace
}  // namespace corbayes

#endif  // CORBAYES_MATH_KERNELS_EDGES_H_
