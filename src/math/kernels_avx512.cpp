// Eight lanes. Only the marked functions use these instructions.
#include "math/kernels.h"

#ifdef CORBAYES_HAS_X86_KERNELS

#include <immintrin.h>

#include <cstdint>

#define CORBAYES_TARGET __attribute__((target("avx512f,avx512dq,avx512vl,fma")))

namespace corbayes {
namespace {

using Pack = double __attribute__((vector_size(64)));
using Bits = std::uint64_t __attribute__((vector_size(64)));

CORBAYES_TARGET inline Pack root(Pack x) { return _mm512_maskz_sqrt_pd(0xFF, x); }
CORBAYES_TARGET inline Pack lesser(Pack a, Pack b) { return _mm512_maskz_min_pd(0xFF, a, b); }
CORBAYES_TARGET inline Pack greater(Pack a, Pack b) { return _mm512_maskz_max_pd(0xFF, a, b); }

CORBAYES_TARGET inline double lane_sum(Pack x) {
  const __m256d halves =
      _mm512_maskz_extractf64x4_pd(0xF, x, 0) + _mm512_maskz_extractf64x4_pd(0xF, x, 1);
  const __m128d quarters = _mm256_castpd256_pd128(halves) + _mm256_extractf128_pd(halves, 1);
  return quarters[0] + quarters[1];
}

CORBAYES_TARGET inline Pack load_part(const double* source, std::ptrdiff_t count) {
  return _mm512_maskz_loadu_pd(static_cast<__mmask8>((1U << count) - 1), source);
}

CORBAYES_TARGET inline void store_part(double* target, Pack value, std::ptrdiff_t count) {
  _mm512_mask_storeu_pd(target, static_cast<__mmask8>((1U << count) - 1), value);
}

}  // namespace
}  // namespace corbayes

#include "math/kernels/all.h"

const corbayes::Kernels& corbayes::avx512_kernels() {
  static constexpr Kernels kernels = kernel_table("avx512");
  return kernels;
}

#endif  // CORBAYES_HAS_X86_KERNELS
