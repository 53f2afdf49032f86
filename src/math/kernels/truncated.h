// Truncated normals: their masses, exact draws, and slice sampling.
#ifndef CORBAYES_MATH_KERNELS_TRUNCATED_H_
#define CORBAYES_MATH_KERNELS_TRUNCATED_H_

#include "math/kernels/lane_streams.h"
#include "math/kernels/normal.h"
#include "math/kernels/products.h"

namespace corbayes {
namespace {

CORBAYES_TARGET double log_truncated_mass(const NormalSeries& series, const TruncatedArrays law,
                                          std::ptrdiff_t n, bool bounded, std::uint64_t seed,
                                          double* z) {
  LaneStreams streams(seed);
  Pack product = repeated(1);
  Pack exponents = {};
  for (std::ptrdiff_t first = 0; first < n; first += kBatchPoints) {
    const auto place = [first, n](int i) {
      return first + i * kLanes < n ? first + i * kLanes : n;
    };
    Batch from;
    Batch to;
#pragma GCC unroll 8
    for (int i = 0; i < kBatchPacks; ++i) {
      const std::ptrdiff_t left = n - place(i);
      const Pack centre = load_first(law.centre + place(i), left);
      from[i] = (load_first(law.lower + place(i), left) - centre) * (1 / law.sd);
      to[i] = (load_first(law.upper + place(i), left) - centre) * (1 / law.sd);
    }
    Intervals found;
    measure_intervals(series.tail, from, to, bounded, found);
#pragma GCC unroll 8
    for (int i = 0; i < kBatchPacks; ++i) {
      product *= load(kPlaces) < static_cast<double>(n - place(i)) ? found.masses[i] : repeated(1);
      exponents += take_exponent(product);
    }
    if (z == nullptr) continue;
    Batch points;
    for (int i = 0; i < kBatchPacks; ++i)
      points[i] = found.floors[i] + draw_uniforms(streams) * found.masses[i];
    normal_quantiles(series.quantile, points);
    for (int i = 0; i < kBatchPacks; ++i) {
      const std::ptrdiff_t left = n - place(i);
      const Pack drawn =
          load_first(law.centre + place(i), left) + law.sd * found.sides[i] * points[i];
      store_first(z + place(i),
                  clamped(drawn, load_first(law.lower + place(i), left),
                          load_first(law.upper + place(i), left)),
                  left);
    }
  }
  return lane_sum(0.6931471805599453 * exponents + log_one_plus(product - 1));
}

// Under a standard normal density, the slice below x is |x'| < sqrt(x^2 + 2 E) for an exponential
// E, and x is uniform on what its interval leaves of that (Damien and Walker 2001). So is x turned
// round that set, as round a circle, by any fixed share. One far from zero and one leaves less
// correlation than a fresh uniform would. No step is refused, and no tail loses precision.
struct Slice {
  Pack twice_variance;
  Pack turn;

  CORBAYES_TARGET Pack operator()(Pack x, Pack lower, Pack upper, const float* exponentials) const {
    const Pack inside = clamped(x, lower, upper);
    const Pack reach = root(inside * inside + twice_variance * load_floats(exponentials));
    const Pack least = greater(-reach, lower);
    const Pack most = lesser(reach, upper);
    const Pack ahead = inside + turn * (most - least);
    return ahead - (ahead > most ? most - least : Pack{});
  }
};

// Fills a strip of `exponentials`, and returns random shares of a turn.
CORBAYES_TARGET inline Pack prepare_slices(LaneStreams& streams, float* exponentials) {
  for (int i = 0; i < kStripRows; i += 2 * kLanes) draw_exponentials(streams, exponentials + i);
  return 0.15 + 0.7 * draw_uniforms(streams);
}

CORBAYES_TARGET void slice_truncated(const TruncatedArrays law, std::ptrdiff_t n,
                                     std::uint64_t seed, double* z) {
  LaneStreams streams(seed);
  float exponentials[kStripRows];
  for (std::ptrdiff_t first = 0; first < n; first += kStripRows) {
    Slice slice{repeated(2 * law.sd * law.sd), prepare_slices(streams, exponentials)};
    for (std::ptrdiff_t i = first; i < n && i < first + kStripRows; i += kLanes) {
      const Pack centre = load_first(law.centre + i, n - i);
      const Pack lower = load_first(law.lower + i, n - i);
      const Pack upper = load_first(law.upper + i, n - i);
      if (law.variances != nullptr) slice.twice_variance = 2 * load_first(law.variances + i, n - i);
      const Pack gap = slice(load_first(z + i, n - i) - centre, lower - centre, upper - centre,
                             exponentials + (i - first));
      store_first(z + i, clamped(centre + gap, lower, upper), n - i);
    }
  }
}

// The mirror image of each value in its slice (Neal 2003, section 6).
CORBAYES_TARGET void reflect_truncated(const TruncatedArrays law, std::ptrdiff_t n,
                                       std::uint64_t seed, double* z) {
  LaneStreams streams(seed);
  float exponentials[kStripRows];
  const double twice_variance = 2 * law.sd * law.sd;
  for (std::ptrdiff_t first = 0; first < n; first += kStripRows) {
    for (int i = 0; i < kStripRows; i += 2 * kLanes) draw_exponentials(streams, exponentials + i);
    for (std::ptrdiff_t i = first; i < n && i < first + kStripRows; i += kLanes) {
      const Pack centre = load(law.centre + i);
      const Pack lower = load(law.lower + i);
      const Pack upper = load(law.upper + i);
      const Pack value = clamped(load(z + i), lower, upper);
      const Pack reach = root((value - centre) * (value - centre) +
                              twice_variance * load_floats(exponentials + (i - first)));
      const Pack ends = greater(centre - reach, lower) + lesser(centre + reach, upper);
      store(z + i, clamped(ends - value, lower, upper));
    }
  }
}

// A few rows of a table, less their means, which stay in the nearest cache through all their moves.
struct Strip {
  double *values, *lower, *upper;
  std::ptrdiff_t columns;
};

CORBAYES_TARGET inline void slice_cells(const Strip strip, const RowMoves& moves,
                                        LaneStreams& streams) {
  float exponentials[kStripRows];
  double centres[kStripRows];
  for (std::ptrdiff_t j = 0; j < strip.columns; ++j) {
    const Slice slice{repeated(2 * moves.variances[j]), prepare_slices(streams, exponentials)};
    multiply({strip.values, kStripRows, kStripRows, strip.columns},
             moves.regressions + j * strip.columns, 1, centres);
    for (int i = 0; i < kStripRows; i += kLanes) {
      const std::ptrdiff_t cell = j * kStripRows + i;
      const Pack centre = load(centres + i);
      store(strip.values + cell,
            centre + slice(load(strip.values + cell) - centre, load(strip.lower + cell) - centre,
                           load(strip.upper + cell) - centre, exponentials + i));
    }
  }
}

CORBAYES_TARGET inline void shift_strip(const Strip strip, const RowShift shift,
                                        LaneStreams& streams) {
  constexpr int kPacks = 4;
  float exponentials[kStripRows];
  const Slice slice{repeated(2 * shift.variance), prepare_slices(streams, exponentials)};
  for (int first = 0; first < kStripRows; first += kPacks * kLanes) {
    Pack least[kPacks];
    Pack most[kPacks];
#pragma GCC unroll 4
    for (int i = 0; i < kPacks; ++i) least[i] = -(most[i] = repeated(__builtin_inf()));
    for (std::ptrdiff_t k = 0; k < strip.columns; ++k) {
      const double inverse = shift.inverse_slopes[k];
      if (inverse == 0) continue;
      const double* behind = inverse > 0 ? strip.lower : strip.upper;
      const double* ahead = inverse > 0 ? strip.upper : strip.lower;
#pragma GCC unroll 4
      for (int i = 0; i < kPacks; ++i) {
        const std::ptrdiff_t cell = k * kStripRows + first + i * kLanes;
        least[i] = greater(least[i], (load(behind + cell) - load(strip.values + cell)) * inverse);
        most[i] = lesser(most[i], (load(ahead + cell) - load(strip.values + cell)) * inverse);
      }
    }
    Pack steps[kPacks];
#pragma GCC unroll 4
    for (int i = 0; i < kPacks; ++i) {
      const Pack now = load(strip.values + shift.column * kStripRows + first + i * kLanes);
      steps[i] = slice(now, now + lesser(least[i], Pack{}), now + greater(most[i], Pack{}),
                       exponentials + first + i * kLanes) -
                 now;
    }
    for (std::ptrdiff_t k = 0; k < strip.columns; ++k) {
      const double slope = shift.slopes[k];
#pragma GCC unroll 4
      for (int i = 0; i < kPacks; ++i) {
        double* const cell = strip.values + k * kStripRows + first + i * kLanes;
        store(cell, load(cell) + slope * steps[i]);
      }
    }
  }
}

// The rows beyond the table's last are held at zero, between limits of zero.
CORBAYES_TARGET void move_truncated_rows(const TruncatedRows rows, const RowMoves& moves,
                                         std::uint64_t seed, double* work) {
  LaneStreams streams(seed);
  const std::ptrdiff_t size = kStripRows * rows.columns;
  const Strip strip{work, work + size, work + 2 * size, rows.columns};
  for (std::ptrdiff_t first = 0; first < rows.count; first += kStripRows) {
    const std::ptrdiff_t left = rows.count - first;
    for (std::ptrdiff_t j = 0; j < rows.columns; ++j) {
      for (int i = 0; i < kStripRows; i += kLanes) {
        const std::ptrdiff_t cell = j * rows.stride + first + (i < left ? i : 0);
        const Pack mean = load_first(rows.mean + cell, left - i);
        store(strip.values + j * kStripRows + i, load_first(rows.values + cell, left - i) - mean);
        store(strip.lower + j * kStripRows + i, load_first(rows.lower + cell, left - i) - mean);
        store(strip.upper + j * kStripRows + i, load_first(rows.upper + cell, left - i) - mean);
      }
    }
    slice_cells(strip, moves, streams);
    for (std::ptrdiff_t s = 0; s < moves.shift_count; ++s)
      shift_strip(strip, moves.shifts[s], streams);
    for (std::ptrdiff_t j = 0; j < rows.columns; ++j) {
      for (int i = 0; i < kStripRows && i < left; i += kLanes) {
        const std::ptrdiff_t cell = j * rows.stride + first + i;
        const Pack value =
            load(strip.values + j * kStripRows + i) + load_first(rows.mean + cell, left - i);
        store_first(rows.values + cell,
                    clamped(value, load_first(rows.lower + cell, left - i),
                            load_first(rows.upper + cell, left - i)),
                    left - i);
      }
    }
  }
}

}  // namespace
}  // namespace corbayes

#endif  // CORBAYES_MATH_KERNELS_TRUNCATED_H_
