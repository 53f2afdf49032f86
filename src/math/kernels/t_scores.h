// The normal scores and log densities of t variates.
#ifndef CORBAYES_MATH_KERNELS_T_SCORES_H_
#define CORBAYES_MATH_KERNELS_T_SCORES_H_

#include "math/kernels/packs.h"

namespace corbayes {
namespace {

// Scores `count` points, a multiple of kLanes, from `x` into `out`. The work is in two
// short loops, with `out` as the scratch between them, so that the processor overlaps iterations.
CORBAYES_TARGET bool score_packs(const TSeries& series, const double* x, std::ptrdiff_t count,
                                 const ScoreArrays out) {
  const double df = series.df;
  const double inverse_df = 1 / df;
  Bits inside = ~Bits{};
  for (std::ptrdiff_t i = 0; i < count; i += kLanes) {
    const Pack point = load(x + i);
    const Pack y = point * point * inverse_df + 1e-100;  // The offset makes u / y one at zero.
    const Pack u = log_one_plus(y);
    inside &= reinterpret_cast<Bits>(u <= kSeriesLimit);
    store(out.f + i, u);
    store(out.z + i, root(u / y));
    store(out.z_by_x + i, 1 / (1 + y));
    store(out.z_by_df + i, 1 / (1 + u * 0.25));
  }
  for (std::ptrdiff_t i = 0; i < count; i += kLanes) {
    const Pack point = load(x + i);
    const Pack u = load(out.f + i);
    const Pack shrink = load(out.z + i);  // sqrt(df u) / |x|
    const Pack weight = load(out.z_by_x + i);
    const Pack s = load(out.z_by_df + i);
    const Pack v = s * kSeriesSlope - kSeriesOffset;
    Pack g = {};
    Pack g_by_v = {};
    Pack g_by_df = {};
#pragma GCC unroll 32
    for (int k = kSeriesTerms - 1; k >= 0; --k) {
      g_by_v = g_by_v * v + g;
      g = g * v + series.value[k];
      g_by_df = g_by_df * v + series.value_by_df[k];
    }
    const Pack z = point * shrink * g;
    const Pack z_by_x = weight * (g - u * g_by_v * s * s * (kSeriesSlope / 2)) / shrink;
    const Pack f_by_x = point * weight * -(1 + inverse_df);
    // u is a function of x^2 / df, so d/d(df) through u is -x / (2 df) times d/dx.
    const Pack through_u = point * (-0.5 * inverse_df);
    store(out.z + i, z);
    store(out.z_by_x + i, z_by_x);
    store(out.z_by_df + i, z * (0.5 * inverse_df) + through_u * z_by_x + point * shrink * g_by_df);
    store(out.f + i, series.log_constant - u * ((df + 1) / 2));
    store(out.f_by_x + i, f_by_x);
    store(out.f_by_df + i, series.log_constant_by_df - u * 0.5 + through_u * f_by_x);
  }
  bool all_inside = true;
  for (int lane = 0; lane < kLanes; ++lane) all_inside = all_inside && inside[lane] != 0;
  return all_inside;
}

CORBAYES_TARGET bool t_scores(const TSeries& series, const double* x, std::ptrdiff_t n,
                              const ScoreArrays& out) {
  const std::ptrdiff_t whole = n - n % kLanes;
  const bool inside = score_packs(series, x, whole, out);
  if (whole == n) return inside;
  const std::size_t bytes = static_cast<std::size_t>(n - whole) * sizeof(double);
  double rest[kLanes] = {};
  double part[6][kLanes];
  std::memcpy(rest, x + whole, bytes);
  const bool rest_inside =
      score_packs(series, rest, kLanes, {part[0], part[1], part[2], part[3], part[4], part[5]});
  double* const targets[6] = {out.z, out.z_by_x, out.z_by_df, out.f, out.f_by_x, out.f_by_df};
  for (int k = 0; k < 6; ++k) std::memcpy(targets[k] + whole, part[k], bytes);
  return inside && rest_inside;
}

}  // namespace
}  // namespace corbayes

#endif  // CORBAYES_MATH_KERNELS_T_SCORES_H_
