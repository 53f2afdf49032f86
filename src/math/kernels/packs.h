// The kernels in this folder are written once for any vector width. The including file first
// defines the macro CORBAYES_TARGET and, in corbayes's unnamed namespace, `Pack` (a vector of
// doubles), `Bits` (the same width of unsigned integers), `root()`, `lesser()`, `greater()` and
// `lane_sum()`; and `load_part()` and `store_part()`, for fewer lanes than a pack has.
#ifndef CORBAYES_MATH_KERNELS_PACKS_H_
#define CORBAYES_MATH_KERNELS_PACKS_H_

#include <cstdint>
#include <cstring>

#include "math/kernels.h"

namespace corbayes {
namespace {

constexpr std::ptrdiff_t kLanes = sizeof(Pack) / sizeof(double);

// Copying through std::memcpy() would keep arrays of packs out of the registers.
struct __attribute__((packed, may_alias)) LoosePack {
  Pack value;
};

CORBAYES_TARGET inline Pack load(const double* source) {
  return reinterpret_cast<const LoosePack*>(source)->value;
}

CORBAYES_TARGET inline void store(double* target, Pack value) {
  reinterpret_cast<LoosePack*>(target)->value = value;
}

// The first `count` lanes, with zeros in any others.
CORBAYES_TARGET inline Pack load_first(const double* source, std::ptrdiff_t count) {
  return count >= kLanes ? load(source) : count > 0 ? load_part(source, count) : Pack{};
}

CORBAYES_TARGET inline void store_first(double* target, Pack value, std::ptrdiff_t count) {
  if (count >= kLanes) {
    store(target, value);
  } else if (count > 0) {
    store_part(target, value, count);
  }
}

CORBAYES_TARGET inline Pack repeated(double x) { return x - Pack{}; }

CORBAYES_TARGET inline Pack clamped(Pack x, Pack least, Pack most) {
  return lesser(greater(x, least), most);
}

// log(1 + y) for y >= 0. Write 1 + y = 2^e m with m in [sqrt(1/2), sqrt(2)); then
// log m = 2 atanh(s) with s = (m - 1) / (m + 1), formed from y so that a tiny y keeps its digits.
CORBAYES_TARGET inline Pack log_one_plus(Pack y) {
  const Bits biased = reinterpret_cast<Bits>((1 + y) * 1.4142135623730951) >> 52;
  const Pack exponent = reinterpret_cast<Pack>(biased | 0x4330000000000000ULL) - (0x1p52 + 1023);
  const Pack power = reinterpret_cast<Pack>(biased << 52);
  const Pack s = (y + (1 - power)) / (y + (1 + power));
  const Pack s2 = s * s;
  const Pack s4 = s2 * s2;
  const Pack even = 2 + s4 * (2.0 / 5 + s4 * (2.0 / 9 + s4 * (2.0 / 13 + s4 * (2.0 / 17))));
  const Pack odd = 2.0 / 3 + s4 * (2.0 / 7 + s4 * (2.0 / 11 + s4 * (2.0 / 15)));
  return exponent * 0.6931471805599453 + s * (even + s2 * odd);
}

}  // namespace
}  // namespace corbayes

#endif  // CORBAYES_MATH_KERNELS_PACKS_H_
