// The kernel for truncated normals, which is included after kernels_body.h.
#ifndef CORBAYES_MATH_KERNELS_TRUNCATED_H_
#define CORBAYES_MATH_KERNELS_TRUNCATED_H_

#include <cstdint>
#include <cstring>

#include "math/kernels_body.h"

namespace corbayes {
namespace {

// A step leaves a correlation of at most a half with the value before it.
constexpr int kSliceSteps = 2;

// A xoroshiro128++ generator in each lane, seeded by SplitMix64 (Blackman and Vigna 2021).
class LaneStreams {
 public:
  CORBAYES_TARGET explicit LaneStreams(std::uint64_t seed) {
    for (int lane = 0; lane < kLanes; ++lane) {
      first_[lane] = split(seed);
      second_[lane] = split(seed);
    }
  }

  CORBAYES_TARGET Bits next() {
    const Bits result = rotate(first_ + second_, 17) + first_;
    const Bits mixed = first_ ^ second_;
    first_ = rotate(first_, 49) ^ mixed ^ (mixed << 21);
    second_ = rotate(mixed, 28);
    return result;
  }

 private:
  CORBAYES_TARGET static Bits rotate(Bits x, int by) { return (x << by) | (x >> (64 - by)); }

  static std::uint64_t split(std::uint64_t& state) {
    std::uint64_t x = state += 0x9e3779b97f4a7c15ULL;
    x = (x ^ (x >> 30)) * 0xbf58476d1ce4e5b9ULL;
    x = (x ^ (x >> 27)) * 0x94d049bb133111ebULL;
    return x ^ (x >> 31);
  }

  Bits first_ = {};
  Bits second_ = {};
};

// For integers below 2^52.
CORBAYES_TARGET inline Pack as_doubles(Bits x) {
  return reinterpret_cast<Pack>(x | 0x4330000000000000ULL) - 0x1p52;
}

CORBAYES_TARGET inline Pack clamped(Pack x, Pack least, Pack most) {
  const Pack raised = x < least ? least : x;
  return raised > most ? most : raised;
}

// Under a standard normal density, the slice below x is |x'| < sqrt(x^2 + 2 E) for an exponential
// E, and x' is uniform on what the interval leaves of that (Damien and Walker 2001). No step is
// refused, and no tail loses precision. `count` is a multiple of kLanes.
CORBAYES_TARGET void slice_packs(const TruncatedArrays law, std::ptrdiff_t count,
                                 LaneStreams& streams, double* z) {
  constexpr double kLogRange = 32 * 0.6931471805599453;
  const double twice_variance = 2 * law.sd * law.sd;
  LaneStreams own = streams;
  for (int step = 0; step < kSliceSteps; ++step) {
    for (std::ptrdiff_t i = 0; i < count; i += kLanes) {
      const Bits bits = own.next();
      const Pack exponential = kLogRange - log_one_plus(as_doubles(bits >> 32) * (1 - 0x1p-32));
      const Pack uniform = (as_doubles(bits & 0xffffffffULL) + 0.5) * 0x1p-32;
      const Pack centre = load(law.centre + i);
      const Pack lower = load(law.lower + i);
      const Pack upper = load(law.upper + i);
      const Pack gap = clamped(load(z + i), lower, upper) - centre;
      const Pack reach = root(gap * gap + twice_variance * exponential);
      const Pack least = clamped(centre - reach, lower, upper);
      store(z + i, least + uniform * (clamped(centre + reach, lower, upper) - least));
    }
  }
  streams = own;
}

CORBAYES_TARGET void slice_truncated(const TruncatedArrays& law, std::ptrdiff_t n,
                                     std::uint64_t seed, double* z) {
  LaneStreams streams(seed);
  const std::ptrdiff_t whole = n - n % kLanes;
  slice_packs(law, whole, streams, z);
  if (whole == n) return;
  const std::size_t bytes = static_cast<std::size_t>(n - whole) * sizeof(double);
  double rest[4][kLanes] = {};
  const double* const sources[4] = {law.centre, law.lower, law.upper, z};
  for (int k = 0; k < 4; ++k) std::memcpy(rest[k], sources[k] + whole, bytes);
  slice_packs({rest[0], law.sd, rest[1], rest[2]}, kLanes, streams, rest[3]);
  std::memcpy(z + whole, rest[3], bytes);
}

}  // namespace
}  // namespace corbayes

#endif  // CORBAYES_MATH_KERNELS_TRUNCATED_H_
