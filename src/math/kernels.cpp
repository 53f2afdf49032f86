#include "math/kernels.h"

#include <cstdlib>
#include <string_view>

namespace corbayes {

const Kernels& select_kernels() {
  const char* choice = std::getenv("CORBAYES_KERNELS");
  if (choice != nullptr && std::string_view(choice) == "portable") return portable_kernels();
#ifdef CORBAYES_HAS_AVX2_KERNELS
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) return avx2_kernels();
#endif
  return portable_kernels();
}

}  // namespace corbayes
