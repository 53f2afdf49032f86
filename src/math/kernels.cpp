#include "math/kernels.h"

#include <cstdlib>
#include <string_view>

namespace corbayes {

const Kernels& select_kernels() {
#ifdef CORBAYES_HAS_X86_KERNELS
  __builtin_cpu_init();
  const char* setting = std::getenv("CORBAYES_KERNELS");
  const std::string_view limit = setting == nullptr ? "" : setting;
  if (limit != "portable" && __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) {
    const bool wide = __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl");
    return wide && limit != "avx2" ? avx512_kernels() : avx2_kernels();
  }
#endif
  return portable_kernels();
}

const Kernels& loaded_kernels = select_kernels();

}  // namespace corbayes
