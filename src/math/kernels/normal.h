// The normal distribution function and its inverse.
#ifndef CORBAYES_MATH_KERNELS_NORMAL_H_
#define CORBAYES_MATH_KERNELS_NORMAL_H_

#include "math/kernels/packs.h"

namespace corbayes {
namespace {

// Each step is a long chain of operations, so several packs go through it side by side.
constexpr int kBatchPacks = kBatchPoints / kLanes;
using Batch = Pack[kBatchPacks];
constexpr double kPlaces[kMostLanes] = {0, 1, 2, 3, 4, 5, 6, 7};

// Adding this to a double of moderate size leaves the nearest integer in its lowest bits.
constexpr double kRounder = 0x1.8p52;

// For whole numbers from -1023, which gives zero, to 1023.
CORBAYES_TARGET inline Pack two_to(Pack exponent) {
  return reinterpret_cast<Pack>(reinterpret_cast<Bits>(exponent + (kRounder + 1023)) << 52);
}

// Leaves positive `x` in [1, 2), and returns the power of two that was taken out.
CORBAYES_TARGET inline Pack take_exponent(Pack& x) {
  const Bits bits = reinterpret_cast<Bits>(x);
  x = reinterpret_cast<Pack>((bits & 0x000fffffffffffffULL) | 0x3ff0000000000000ULL);
  return reinterpret_cast<Pack>((bits >> 52) | 0x4330000000000000ULL) - (0x1p52 + 1023);
}

// To a relative error of 1e-11, for x above -700.
CORBAYES_TARGET inline Pack exponential_of(Pack x) {
  const Pack whole = (x * 1.4426950408889634 + kRounder) - kRounder;
  const Pack r = x - whole * 0.6931471805599453;
  const Pack r2 = r * r;
  const Pack even = 1 + r2 * (1.0 / 2 + r2 * (1.0 / 24 + r2 * (1.0 / 720 + r2 * (1.0 / 40320))));
  const Pack odd = 1 + r2 * (1.0 / 6 + r2 * (1.0 / 120 + r2 * (1.0 / 5040 + r2 * (1.0 / 362880))));
  return (even + r * odd) * two_to(whole);
}

CORBAYES_TARGET inline void evaluate(const Series& series, const Batch& x, Batch& out) {
  Batch v;
  Batch squares;
  Batch even;
  Batch odd;
#pragma GCC unroll 8
  for (int i = 0; i < kBatchPacks; ++i) {
    v[i] = series.slope * x[i] + series.offset;
    squares[i] = v[i] * v[i];
    even[i] = repeated(series.powers[Series::kTerms - 2]);
    odd[i] = repeated(series.powers[Series::kTerms - 1]);
  }
  for (int k = Series::kTerms - 4; k >= 0; k -= 2) {
#pragma GCC unroll 8
    for (int i = 0; i < kBatchPacks; ++i) {
      even[i] = even[i] * squares[i] + series.powers[k];
      odd[i] = odd[i] * squares[i] + series.powers[k + 1];
    }
  }
#pragma GCC unroll 8
  for (int i = 0; i < kBatchPacks; ++i) out[i] = even[i] + v[i] * odd[i];
}

CORBAYES_TARGET inline void normal_cdfs(const Series& tail, Batch& x) {
  Batch t;
  Batch density;
  Batch ratio;
#pragma GCC unroll 8
  for (int i = 0; i < kBatchPacks; ++i) {
    const Pack a = lesser(greater(x[i], -x[i]), repeated(kFarthestTail));
    t[i] = 1 / (4 + a);
    density[i] = exponential_of(a * a * -0.5);
  }
  evaluate(tail, t, ratio);
#pragma GCC unroll 8
  for (int i = 0; i < kBatchPacks; ++i) {
    const Pack mass = density[i] * t[i] * ratio[i];
    x[i] = x[i] < 0 ? mass : 1 - mass;
  }
}

CORBAYES_TARGET inline void normal_quantiles(const Series& quantile, Batch& x) {
  Batch w;
  Batch gap;
#pragma GCC unroll 8
  for (int i = 0; i < kBatchPacks; ++i) {
    // Scaled so that its logarithm is positive.
    const Pack tail = greater(lesser(x[i], 1 - x[i]), repeated(kLeastTail)) * 0x1p800;
    w[i] = 2 * (800 * 0.6931471805599453 - log_one_plus(tail));
  }
#pragma GCC unroll 8
  for (int i = 0; i < kBatchPacks; ++i) {
    w[i] = root(w[i]);
    gap[i] = 1 / root(w[i]);
  }
  evaluate(quantile, gap, gap);
#pragma GCC unroll 8
  for (int i = 0; i < kBatchPacks; ++i) x[i] = x[i] < 0.5 ? -(w[i] + gap[i]) : w[i] + gap[i];
}

// Intervals of standard normals, mirrored if need be into the lower tail, where the digits are.
struct Intervals {
  Batch sides, floors, masses;
};

// Unless some are `bounded`, each interval has an infinite limit.
CORBAYES_TARGET inline void measure_intervals(const Series& tail, const Batch& from,
                                              const Batch& to, bool bounded, Intervals& out) {
#pragma GCC unroll 8
  for (int i = 0; i < kBatchPacks; ++i) {
    out.sides[i] = from[i] + to[i] > 0 ? repeated(-1) : repeated(1);
    out.floors[i] = bounded ? lesser(from[i], -to[i]) : Pack{};
    out.masses[i] = lesser(to[i], -from[i]);
  }
  if (bounded) normal_cdfs(tail, out.floors);
  normal_cdfs(tail, out.masses);
#pragma GCC unroll 8
  for (int i = 0; i < kBatchPacks; ++i)
    out.masses[i] = greater(out.masses[i] - out.floors[i], repeated(kLeastMass));
}

}  // namespace
}  // namespace corbayes

#endif  // CORBAYES_MATH_KERNELS_NORMAL_H_
