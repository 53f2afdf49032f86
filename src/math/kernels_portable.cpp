// Two lanes through the compiler's generic vectors, which every target supports.
#include <cmath>
#include <cstdint>

#include "math/kernels.h"

#define CORBAYES_TARGET

namespace corbayes {
namespace {

using Pack = double __attribute__((vector_size(16)));
using Bits = std::uint64_t __attribute__((vector_size(16)));

inline Pack root(Pack x) { return Pack{std::sqrt(x[0]), std::sqrt(x[1])}; }
inline Pack lesser(Pack a, Pack b) { return a < b ? a : b; }
inline Pack greater(Pack a, Pack b) { return a > b ? a : b; }
inline double lane_sum(Pack x) { return x[0] + x[1]; }
inline Pack load_part(const double* source, std::ptrdiff_t /*count*/) { return Pack{*source, 0}; }
inline void store_part(double* target, Pack value, std::ptrdiff_t /*count*/) { *target = value[0]; }

}  // namespace
}  // namespace corbayes

#include "math/kernels/all.h"

const corbayes::Kernels& corbayes::portable_kernels() {
  static constexpr Kernels kernels = kernel_table("portable");
  return kernels;
}
