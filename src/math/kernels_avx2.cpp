// Four lanes with fused multiply-add. Only the marked functions use these instructions.
#include "math/kernels.h"

#ifdef CORBAYES_HAS_X86_KERNELS

#include <immintrin.h>

#include <cstdint>

#define CORBAYES_TARGET __attribute__((target("avx2,fma")))

namespace corbayes {
namespace {

using Pack = double __attribute__((vector_size(32)));
using Bits = std::uint64_t __attribute__((vector_size(32)));

CORBAYES_TARGET inline Pack root(Pack x) { return _mm256_sqrt_pd(x); }
CORBAYES_TARGET inline Pack lesser(Pack a, Pack b) { return _mm256_min_pd(a, b); }
CORBAYES_TARGET inline Pack greater(Pack a, Pack b) { return _mm256_max_pd(a, b); }

CORBAYES_TARGET inline double lane_sum(Pack x) {
  const __m128d halves = _mm256_castpd256_pd128(x) + _mm256_extractf128_pd(x, 1);
  return halves[0] + halves[1];
}

CORBAYES_TARGET inline Pack load_part(const double* source, std::ptrdiff_t count) {
  return _mm256_maskload_pd(
      source, _mm256_cmpgt_epi64(_mm256_set1_epi64x(count), _mm256_set_epi64x(3, 2, 1, 0)));
}

// A masked store is slow on many processors that have no wider vectors than these.
CORBAYES_TARGET inline void store_part(double* target, Pack value, std::ptrdiff_t count) {
  target[0] = value[0];
  if (count > 1) target[1] = value[1];
  if (count > 2) target[2] = value[2];
}

}  // namespace
}  // namespace corbayes

#include "math/kernels/all.h"

const corbayes::Kernels& corbayes::avx2_kernels() {
  static constexpr Kernels kernels = kernel_table("avx2");
  return kernels;
}

#endif  // CORBAYES_HAS_X86_KERNELS
