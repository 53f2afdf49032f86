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

}  // namespace
}  // namespace corbayes

#include "math/kernels_body.h"
#include "math/kernels_truncated.h"

const corbayes::Kernels& corbayes::avx512_kernels() {
  static const Kernels kernels{"avx512", t_scores,  multiply,       combine,
                               gram,     add_outer, slice_truncated};
  return kernels;
}

#endif  // CORBAYES_HAS_X86_KERNELS
