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

}  // namespace
}  // namespace corbayes

#include "math/kernels/all.h"

const corbayes::Kernels& corbayes::avx2_kernels() {
  static constexpr Kernels kernels = kernel_table("avx2");
  return kernels;
}

#endif  // CORBAYES_HAS_X86_KERNELS
