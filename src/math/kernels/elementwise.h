// Functions of each entry of an array. The results may overwrite the arguments.
#ifndef CORBAYES_MATH_KERNELS_ELEMENTWISE_H_
#define CORBAYES_MATH_KERNELS_ELEMENTWISE_H_

#include "math/kernels/lane_streams.h"
#include "math/kernels/normal.h"

namespace corbayes {
namespace {

// To a few units in the last place. It is zero below -708 and infinite above 709, and keeps a NaN.
CORBAYES_TARGET inline Pack full_exponential(Pack x) {
  const Pack within = lesser(repeated(709), greater(repeated(-708), x));
  const Pack whole = (within * 1.4426950408889634 + kRounder) - kRounder;
  const Pack r = (within - whole * 0.6931471803691238) - whole * 1.9082149292705877e-10;
  const Pack r2 = r * r;
  const Pack last_even = 1.0 / 40320 + r2 * (1.0 / 3628800 + r2 * (1.0 / 479001600));
  const Pack last_odd = 1.0 / 5040 + r2 * (1.0 / 362880 + r2 * (1.0 / 39916800));
  const Pack even = 1 + r2 * (1.0 / 2 + r2 * (1.0 / 24 + r2 * (1.0 / 720 + r2 * last_even)));
  const Pack odd = 1 + r2 * (1.0 / 6 + r2 * (1.0 / 120 + r2 * last_odd));
  const Pack result = (even + r * odd) * two_to(whole);
  return x < -708 ? Pack{} : x > 709 ? repeated(__builtin_inf()) : result;
}

CORBAYES_TARGET void exponentials_of(const double* x, double factor, std::ptrdiff_t n,
                                     double* out) {
  for (std::ptrdiff_t i = 0; i < n; i += kLanes)
    store_first(out + i, full_exponential(factor * load_first(x + i, n - i)), n - i);
}

CORBAYES_TARGET void logarithms(const double* x, std::ptrdiff_t n, double* out) {
  for (std::ptrdiff_t i = 0; i < n; i += kLanes) {
    Pack mantissa = load_first(x + i, n - i);
    const Pack exponent = take_exponent(mantissa);
    store_first(out + i, 0.6931471805599453 * exponent + log_one_plus(mantissa - 1), n - i);
  }
}

CORBAYES_TARGET void inverse_roots(const double* x, std::ptrdiff_t n, double* out) {
  for (std::ptrdiff_t i = 0; i < n; i += kLanes)
    store_first(out + i, 1 / root(load_first(x + i, n - i)), n - i);
}

CORBAYES_TARGET void normal_quantiles_of(const NormalSeries& series, const double* x,
                                         std::ptrdiff_t n, double* out) {
  for (std::ptrdiff_t first = 0; first < n; first += kBatchPoints) {
    const auto place = [first, n](int i) {
      return first + i * kLanes < n ? first + i * kLanes : n;
    };
    Batch points;
    for (int i = 0; i < kBatchPacks; ++i) points[i] = load_first(x + place(i), n - place(i));
    normal_quantiles(series.quantile, points);
    for (int i = 0; i < kBatchPacks; ++i) store_first(out + place(i), points[i], n - place(i));
  }
}

// The method of Box and Muller. The angle is uniform on a quarter turn about zero, and two further
// bits swap its sine and cosine and change their signs, which makes it uniform on the circle.
CORBAYES_TARGET void normal_variates(std::uint64_t seed, std::ptrdiff_t n, double* out) {
  LaneStreams streams(seed);
  for (std::ptrdiff_t i = 0; i < n; i += 2 * kLanes) {
    Pack mantissa = draw_uniforms(streams);
    const Pack exponent = take_exponent(mantissa);
    const Pack log_uniform = 0.6931471805599453 * exponent + log_one_plus(mantissa - 1);
    const Bits bits = streams.next();
    const Pack radius = reinterpret_cast<Pack>(
        reinterpret_cast<Bits>(root(greater(-2 * log_uniform, Pack{}))) ^ (bits << 63));
    const Pack angle =
        (reinterpret_cast<Pack>((bits >> 12) | 0x3ff0000000000001ULL) - 1.5) * 1.5707963267948966;
    const Pack a2 = angle * angle;
    const Pack last = 1.0 / 362880 - a2 * (1.0 / 39916800 - a2 * (1.0 / 6227020800));
    const Pack sine =
        angle * (1 - a2 * (1.0 / 6 - a2 * (1.0 / 120 - a2 * (1.0 / 5040 - a2 * last))));
    const Pack cosine = root(1 - sine * sine);
    const auto is_swapped = (bits & 2) == 0;
    store_first(out + i, radius * (is_swapped ? sine : cosine), n - i);
    if (i + kLanes < n)
      store_first(out + i + kLanes, radius * (is_swapped ? cosine : sine), n - i - kLanes);
  }
}

CORBAYES_TARGET void weigh_edges(double two_pi_over_rate, double eagerness, EdgeBatch& edges) {
#pragma GCC unroll 8
  for (int i = 0; i < kBatchPoints; i += kLanes) {
    const Pack pivot = load(edges.pivots + i);
    const Pack linear = load(edges.linear + i);
    const Pack reciprocal = 1 / greater(pivot, -pivot);
    const Pack odds =
        root(two_pi_over_rate * (pivot < 0 ? -pivot : reciprocal)) *
        full_exponential(linear * linear * reciprocal / 2 + load(edges.log_prior + i));
    const Pack absence = 1 / (1 + odds);
    const Pack evenness = lesser(absence, 1 - absence) / greater(absence, 1 - absence);
    store(edges.absence + i, absence);
    store(edges.staying + i, 1 - (pivot < 0 ? absence : 1 - absence) * (1 + eagerness * evenness));
  }
}

}  // namespace
}  // namespace corbayes

#endif  // CORBAYES_MATH_KERNELS_ELEMENTWISE_H_
