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

}  // namespace
}  // namespace corbayes

#include "math/kernels_body.h"
#include "math/kernels_truncated.h"

const corbayes::Kernels& corbayes::portable_kernels() {
  static const Kernels kernels{"portable", t_scores,  multiply,       combine,
                               gram,       add_outer, slice_truncated};
  return kernels;
}
