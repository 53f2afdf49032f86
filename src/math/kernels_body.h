// The kernels, written once for any vector width. The including file first defines, in
// corbayes's unnamed namespace, `Pack` (a vector of doubles), `Bits` (the same width of unsigned
// integers) and `root()`, and the macro CORBAYES_TARGET.
#ifndef CORBAYES_MATH_KERNELS_BODY_H_
#define CORBAYES_MATH_KERNELS_BODY_H_

#include <cstring>

#include "math/kernels.h"

namespace corbayes {
namespace {

constexpr std::ptrdiff_t kLanes = sizeof(Pack) / sizeof(double);

CORBAYES_TARGET inline Pack load(const double* source) {
  Pack value;
  std::memcpy(&value, source, sizeof(Pack));
  return value;
}

CORBAYES_TARGET inline void store(double* target, Pack value) {
  std::memcpy(target, &value, sizeof(Pack));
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
      g_by_df = g_by_df * v + series.df_slope[k];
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
    store(out.f_by_df + i, series.log_constant_slope - u * 0.5 + through_u * f_by_x);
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

// Multiplies blocks of kPacks vectors of rows from `row` on, and returns the first row left.
template <int kPacks>
CORBAYES_TARGET std::ptrdiff_t multiply_blocks(const double* a, const double* b, std::ptrdiff_t n,
                                               std::ptrdiff_t p, std::ptrdiff_t columns,
                                               std::ptrdiff_t row, double* out) {
  for (; row + kPacks * kLanes <= n; row += kPacks * kLanes) {
    for (std::ptrdiff_t j = 0; j < columns; ++j) {
      Pack sums[kPacks] = {};
      for (std::ptrdiff_t k = 0; k < p; ++k) {
        const double weight = b[k + j * p];
        if (weight == 0) continue;
#pragma GCC unroll 8
        for (int i = 0; i < kPacks; ++i) sums[i] += weight * load(a + k * n + row + i * kLanes);
      }
#pragma GCC unroll 8
      for (int i = 0; i < kPacks; ++i) store(out + j * n + row + i * kLanes, sums[i]);
    }
  }
  return row;
}

CORBAYES_TARGET void multiply_columns(const double* a, const double* b, std::ptrdiff_t n,
                                      std::ptrdiff_t p, std::ptrdiff_t columns, double* out) {
  std::ptrdiff_t row = multiply_blocks<8>(a, b, n, p, columns, 0, out);
  row = multiply_blocks<3>(a, b, n, p, columns, row, out);
  for (row = multiply_blocks<1>(a, b, n, p, columns, row, out); row < n; ++row) {
    for (std::ptrdiff_t j = 0; j < columns; ++j) {
      double sum = 0;
      for (std::ptrdiff_t k = 0; k < p; ++k) sum += a[row + k * n] * b[k + j * p];
      out[row + j * n] = sum;
    }
  }
}

void multiply(const double* a, const double* b, std::ptrdiff_t n, std::ptrdiff_t p, double* out) {
  multiply_columns(a, b, n, p, p, out);
}

void combine(const double* a, const double* b, std::ptrdiff_t n, std::ptrdiff_t p, double* out) {
  multiply_columns(a, b, n, p, 1, out);
}

// The inner products of column j with kColumns columns at a time, from column i up to j; returns
// the first column left.
template <int kColumns>
CORBAYES_TARGET std::ptrdiff_t gram_blocks(const double* a, std::ptrdiff_t n, std::ptrdiff_t p,
                                           std::ptrdiff_t i, std::ptrdiff_t j, double* out) {
  const std::ptrdiff_t whole = n - n % kLanes;
  for (; i + kColumns <= j + 1; i += kColumns) {
    Pack sums[kColumns] = {};
    for (std::ptrdiff_t row = 0; row < whole; row += kLanes) {
      const Pack shared = load(a + j * n + row);
#pragma GCC unroll 8
      for (int c = 0; c < kColumns; ++c) sums[c] += shared * load(a + (i + c) * n + row);
    }
#pragma GCC unroll 8
    for (int c = 0; c < kColumns; ++c) {
      const Pack lanes = sums[c];
      double sum = 0;
      for (int lane = 0; lane < kLanes; ++lane) sum += lanes[lane];
      for (std::ptrdiff_t row = whole; row < n; ++row) sum += a[j * n + row] * a[(i + c) * n + row];
      out[i + c + j * p] = out[j + (i + c) * p] = sum;
    }
  }
  return i;
}

CORBAYES_TARGET void gram(const double* a, std::ptrdiff_t n, std::ptrdiff_t p, double* out) {
  for (std::ptrdiff_t j = 0; j < p; ++j) {
    std::ptrdiff_t i = gram_blocks<6>(a, n, p, 0, j, out);
    i = gram_blocks<3>(a, n, p, i, j, out);
    gram_blocks<1>(a, n, p, i, j, out);
  }
}

// Updates kColumns columns of add_outer(), whose weights start at `b`, in blocks of kPacks vectors
// of rows from `row` on; returns the first row left.
template <int kPacks, int kColumns>
CORBAYES_TARGET inline std::ptrdiff_t add_outer_blocks(const double* a, const double* b,
                                                       std::ptrdiff_t p, std::ptrdiff_t rank,
                                                       std::ptrdiff_t row, double* out) {
  for (; row + kPacks * kLanes <= p; row += kPacks * kLanes) {
    Pack sums[kColumns][kPacks];
#pragma GCC unroll 16
    for (int s = 0; s < kColumns * kPacks; ++s) {
      sums[s / kPacks][s % kPacks] = load(out + s / kPacks * p + row + s % kPacks * kLanes);
    }
    for (std::ptrdiff_t k = 0; k < rank; ++k) {
#pragma GCC unroll 16
      for (int s = 0; s < kColumns * kPacks; ++s) {
        sums[s / kPacks][s % kPacks] +=
            b[k * p + s / kPacks] * load(a + k * p + row + s % kPacks * kLanes);
      }
    }
#pragma GCC unroll 16
    for (int s = 0; s < kColumns * kPacks; ++s) {
      store(out + s / kPacks * p + row + s % kPacks * kLanes, sums[s / kPacks][s % kPacks]);
    }
  }
  return row;
}

// Updates kColumns columns at a time from column j on, and returns the first column left.
template <int kColumns>
CORBAYES_TARGET std::ptrdiff_t add_outer_columns(const double* a, const double* b, std::ptrdiff_t p,
                                                 std::ptrdiff_t rank, std::ptrdiff_t j,
                                                 double* out) {
  for (; j + kColumns <= p; j += kColumns) {
    std::ptrdiff_t row = add_outer_blocks<3, kColumns>(a, b + j, p, rank, 0, out + j * p);
    row = add_outer_blocks<1, kColumns>(a, b + j, p, rank, row, out + j * p);
    for (; row < p; ++row) {
#pragma GCC unroll 4
      for (int c = 0; c < kColumns; ++c) {
        double sum = out[(j + c) * p + row];
        for (std::ptrdiff_t k = 0; k < rank; ++k) sum += a[k * p + row] * b[k * p + j + c];
        out[(j + c) * p + row] = sum;
      }
    }
  }
  return j;
}

CORBAYES_TARGET void add_outer(const double* a, const double* b, std::ptrdiff_t p,
                               std::ptrdiff_t rank, double* out) {
  add_outer_columns<1>(a, b, p, rank, add_outer_columns<4>(a, b, p, rank, 0, out), out);
}

}  // namespace
}  // namespace corbayes

#endif  // CORBAYES_MATH_KERNELS_BODY_H_
