// The GARCH(1, 1) recursion and its derivatives. Each day depends on the last, so the lanes hold
// different assets, or different parameters of one asset.
#ifndef CORBAYES_MATH_KERNELS_GARCH_H_
#define CORBAYES_MATH_KERNELS_GARCH_H_

#include <cmath>

#include "math/kernels/packs.h"

namespace corbayes {
namespace {

// A product of many variances is kept as a number in [1, 2) and a power of two.
CORBAYES_TARGET inline void multiply_into(Pack factor, Pack& mantissa, Pack& exponent) {
  const Bits bits = reinterpret_cast<Bits>(mantissa * factor);
  exponent += reinterpret_cast<Pack>((bits >> 52) | 0x4330000000000000ULL) - (0x1p52 + 1023);
  mantissa = reinterpret_cast<Pack>((bits & 0x000FFFFFFFFFFFFFULL) | 0x3FF0000000000000ULL);
}

CORBAYES_TARGET inline Pack log_of_product(Pack mantissa, Pack exponent) {
  return log_one_plus(mantissa - 1) + exponent * 0.6931471805599453;
}

CORBAYES_TARGET inline Pack shock_or_variance(Pack shock, Pack variance) {
  return shock < 0 ? variance : shock;
}

CORBAYES_TARGET void garch_forward(const GarchDays& days, const GarchLaws laws,
                                   const GarchPaths paths, double* log_variance_sums) {
  const std::ptrdiff_t width = days.assets;
  double* const exponents = paths.work;
  for (std::ptrdiff_t j = 0; j < width; ++j) {
    paths.variances[j] = log_variance_sums[j] = 1;
    exponents[j] = 0;
  }
  for (std::ptrdiff_t t = 0; t < days.count; ++t) {
    for (std::ptrdiff_t j = 0; j < width; j += kLanes) {
      const std::ptrdiff_t cell = t * width + j;
      const Pack variance = load(paths.variances + cell);
      const Pack shock = shock_or_variance(load(days.shocks + cell), variance);
      store(paths.variances + cell + width, load(laws.constant + j) + load(laws.alpha + j) * shock +
                                                load(laws.beta + j) * variance);
      const auto is_held = load(days.held + cell) > 0;
      const Pack inverse_scale = load(laws.factor + j) / root(variance);
      store(paths.scaled + cell,
            load(days.values + cell) * (is_held ? inverse_scale : repeated(1)));
      Pack mantissa = load(log_variance_sums + j);
      Pack exponent = load(exponents + j);
      multiply_into(is_held ? variance : repeated(1), mantissa, exponent);
      store(log_variance_sums + j, mantissa);
      store(exponents + j, exponent);
    }
  }
  for (std::ptrdiff_t j = 0; j < width; j += kLanes)
    store(log_variance_sums + j, log_of_product(load(log_variance_sums + j), load(exponents + j)));
}

CORBAYES_TARGET void garch_backward(const GarchDays& days, const GarchLaws laws,
                                    const GarchPaths paths, GarchTails tails,
                                    const GarchDerivatives out) {
  const std::ptrdiff_t width = days.assets;
  // This is the derivative of the later days' log likelihood in the next day's variance.
  double* const by_variance = paths.work;
  for (std::ptrdiff_t j = 0; j < width; ++j)
    by_variance[j] = out.by_alpha[j] = out.by_beta[j] = out.by_log_factor[j] = 0;
  for (std::ptrdiff_t t = days.count - 1; t >= 0; --t) {
    const double* const scaled = paths.scaled + t * width;
    const double* const products = paths.products + t * width;
    Pack squares = {};
    for (std::ptrdiff_t j = 0; j < width; j += kLanes)
      squares += load(scaled + j) * load(products + j);
    out.squares[t] = lane_sum(squares);
    const double weight = std::isinf(tails.df) ? 1 : tails.shape / (tails.df + out.squares[t]);
    for (std::ptrdiff_t j = 0; j < width; j += kLanes) {
      const std::ptrdiff_t cell = t * width + j;
      const Pack variance = load(paths.variances + cell);
      const Pack shock = load(days.shocks + cell);
      const Pack later = load(by_variance + j);
      const Pack by_log_inverse_scale =
          load(days.held + cell) * (1 - weight * load(scaled + j) * load(products + j));
      store(out.by_log_factor + j, load(out.by_log_factor + j) + by_log_inverse_scale);
      store(out.by_alpha + j,
            load(out.by_alpha + j) + later * (shock_or_variance(shock, variance) - 1));
      store(out.by_beta + j, load(out.by_beta + j) + later * (variance - 1));
      const Pack carried = load(laws.beta + j) + (shock < 0 ? load(laws.alpha + j) : Pack{});
      store(by_variance + j, carried * later - by_log_inverse_scale / (2 * variance));
    }
  }
}

CORBAYES_TARGET void garch_candidates(const GarchAsset& asset, const GarchLaws laws,
                                      GarchSums& sums) {
  for (std::ptrdiff_t k = 0; k < kMostLanes; k += kLanes) {
    const Pack constant = load(laws.constant + k);
    const Pack alpha = load(laws.alpha + k);
    const Pack beta = load(laws.beta + k);
    Pack variance = repeated(1);
    Pack mantissa = repeated(1);
    Pack exponent = {};
    Pack squares = {};
    Pack cross = {};
    for (std::ptrdiff_t t = 0; t < asset.count; ++t) {
      if (asset.held[t] > 0) {
        const Pack inverse_scale = 1 / root(variance);
        squares += asset.squares[t] * inverse_scale * inverse_scale;
        cross += asset.cross[t] * inverse_scale;
        multiply_into(variance, mantissa, exponent);
      }
      variance = asset.shocks[t] < 0 ? constant + (alpha + beta) * variance
                                     : (constant + alpha * asset.shocks[t]) + beta * variance;
    }
    store(sums.log_variances + k, log_of_product(mantissa, exponent));
    store(sums.squares + k, squares);
    store(sums.cross + k, cross);
  }
}

// kPacks packs of the rows of a b, in kColumns of its columns.
template <int kPacks, int kColumns>
CORBAYES_TARGET inline void padded_tile(const double* a, const double* b, std::ptrdiff_t width,
                                        std::ptrdiff_t order, double* out) {
  Pack sums[kColumns * kPacks] = {};
  for (std::ptrdiff_t k = 0; k < order; ++k) {
#pragma GCC unroll 16
    for (int s = 0; s < kColumns * kPacks; ++s)
      sums[s] += b[s / kPacks * width + k] * load(a + k * width + s % kPacks * kLanes);
  }
#pragma GCC unroll 16
  for (int s = 0; s < kColumns * kPacks; ++s)
    store(out + s / kPacks * width + s % kPacks * kLanes, sums[s]);
}

// Strips of kPacks packs of rows from `row` on. Returns the first row left.
template <int kPacks, int kColumns>
CORBAYES_TARGET inline std::ptrdiff_t padded_strips(const Panel a, const double* b,
                                                    std::ptrdiff_t columns, std::ptrdiff_t row,
                                                    double* out) {
  const std::ptrdiff_t width = a.rows;
  for (; row + kPacks * kLanes <= width; row += kPacks * kLanes) {
    const double* const strip = a.data + row;
    std::ptrdiff_t j = 0;
    for (; j + kColumns <= columns; j += kColumns)
      padded_tile<kPacks, kColumns>(strip, b + j * width, width, a.columns, out + j * width + row);
    for (; j < columns; ++j)
      padded_tile<kPacks, 1>(strip, b + j * width, width, a.columns, out + j * width + row);
  }
  return row;
}

CORBAYES_TARGET void multiply_padded(const Panel& a, const double* b, std::ptrdiff_t columns,
                                     double* out) {
  padded_strips<1, 8>(a, b, columns, padded_strips<3, 4>(a, b, columns, 0, out), out);
}

}  // namespace
}  // namespace corbayes

#endif  // CORBAYES_MATH_KERNELS_GARCH_H_
