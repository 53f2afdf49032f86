// The sweep operator (Goodnight 1979), for matrices so small that a blocked factorisation would
// spend its time on calls.
#ifndef CORBAYES_MATH_KERNELS_SWEEPS_H_
#define CORBAYES_MATH_KERNELS_SWEEPS_H_

#include "math/kernels/normal.h"

namespace corbayes {
namespace {

// A sweep on pivot k takes the outer product of column k over the pivot from the matrix, and then
// gives row and column k that column over the pivot, with minus its reciprocal on the diagonal.
CORBAYES_TARGET bool sweep_pivots(const PaddedSquare a, std::ptrdiff_t count, bool is_whole,
                                  double* pivots) {
  double* const multipliers = a.data + a.order * a.stride;
  for (std::ptrdiff_t k = 0; k < count; ++k) {
    double* const column = a.data + k * a.stride;
    pivots[k] = column[k];
    if (!(pivots[k] > 0 && pivots[k] < __builtin_inf())) return false;
    const double reciprocal = 1 / pivots[k];
    for (std::ptrdiff_t row = 0; row < a.order; row += kLanes)
      store(multipliers + row, reciprocal * load(column + row));
    for (std::ptrdiff_t row = 0; row < a.order; row += kLanes) {
      const auto is_pivot = load(kPlaces) == static_cast<double>(k - row);
      const Pack kept = is_pivot ? Pack{} : repeated(1);
      const Pack taken = is_pivot ? repeated(-1) : load(column + row);
      const std::ptrdiff_t first = is_whole ? 0 : k + 1;
      double* cell = a.data + first * a.stride + row;
#pragma GCC unroll 4
      for (std::ptrdiff_t c = first; c < a.order; ++c, cell += a.stride)
        store(cell, kept * load(cell) - multipliers[c] * taken);
      if (is_whole) store(column + row, reciprocal * taken);
    }
  }
  return true;
}

}  // namespace
}  // namespace corbayes

#endif  // CORBAYES_MATH_KERNELS_SWEEPS_H_
