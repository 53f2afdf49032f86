// Random numbers for the vector kernels.
#ifndef CORBAYES_MATH_KERNELS_LANE_STREAMS_H_
#define CORBAYES_MATH_KERNELS_LANE_STREAMS_H_

#include "math/kernels/packs.h"

namespace corbayes {
namespace {

using Floats = float __attribute__((vector_size(sizeof(Pack))));
using Words = std::int32_t __attribute__((vector_size(sizeof(Pack))));
using HalfFloats = float __attribute__((vector_size(sizeof(Pack) / 2)));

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

// On the open interval (0, 1).
CORBAYES_TARGET inline Pack draw_uniforms(LaneStreams& streams) {
  return reinterpret_cast<Pack>((streams.next() >> 12) | 0x3ff0000000000001ULL) - 1;
}

// Writes two packs of standard exponential variates, to single precision. They are minus the logs
// of uniforms 2^e m, with m in [sqrt(1/2), sqrt(2)) and log m = 2 atanh((m - 1) / (m + 1)).
CORBAYES_TARGET inline void draw_exponentials(LaneStreams& streams, float* out) {
  const Words odd = (reinterpret_cast<Words>(streams.next()) & 0x7fffffff) | 1;
  const Words bits = reinterpret_cast<Words>(__builtin_convertvector(odd, Floats));
  const Words exponent = (bits - 0x3f3504f3) >> 23;
  const Floats m = reinterpret_cast<Floats>(bits - (exponent << 23));
  const Floats s = (m - 1.0F) / (m + 1.0F);
  const Floats s2 = s * s;
  const Floats series = 2.0F + s2 * (2.0F / 3 + s2 * (2.0F / 5 + s2 * (2.0F / 7)));
  const Floats result = __builtin_convertvector(31 - exponent, Floats) * 0.69314718F - s * series;
  std::memcpy(out, &result, sizeof(result));
}

CORBAYES_TARGET inline Pack load_floats(const float* source) {
  HalfFloats value;
  std::memcpy(&value, source, sizeof(value));
  return __builtin_convertvector(value, Pack);
}

}  // namespace
}  // namespace corbayes

#endif  // CORBAYES_MATH_KERNELS_LANE_STREAMS_H_
