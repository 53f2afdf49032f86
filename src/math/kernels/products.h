// Products of matrices and vectors. Where rows do not fill whole packs, the last pack overlaps the
// one before it, and is loaded before that one is stored.
#ifndef CORBAYES_MATH_KERNELS_PRODUCTS_H_
#define CORBAYES_MATH_KERNELS_PRODUCTS_H_

#include "math/kernels/packs.h"

namespace corbayes {
namespace {

// Multiplies blocks of kPacks vectors of rows from `row` on, and returns the first row left.
template <int kPacks>
CORBAYES_TARGET inline std::ptrdiff_t multiply_blocks(const Panel a, const double* b,
                                                      std::ptrdiff_t columns, std::ptrdiff_t row,
                                                      double* out) {
  for (; row + kPacks * kLanes <= a.rows; row += kPacks * kLanes) {
    for (std::ptrdiff_t j = 0; j < columns; ++j) {
      Pack sums[kPacks] = {};
      for (std::ptrdiff_t k = 0; k < a.columns; ++k) {
        const double weight = b[k + j * a.columns];
        if (weight == 0) continue;
#pragma GCC unroll 8
        for (int i = 0; i < kPacks; ++i)
          sums[i] += weight * load(a.data + k * a.stride + row + i * kLanes);
      }
#pragma GCC unroll 8
      for (int i = 0; i < kPacks; ++i) store(out + j * a.rows + row + i * kLanes, sums[i]);
    }
  }
  return row;
}

// The columns of a matrix that a vector gives any weight.
struct WeightedColumns {
  static constexpr int kMost = 128;
  const double* columns[kMost];
  double weights[kMost];
  int count = 0;
};

// As multiply_blocks(), for one vector.
template <int kPacks>
CORBAYES_TARGET inline std::ptrdiff_t combine_blocks(const WeightedColumns& used,
                                                     std::ptrdiff_t row, std::ptrdiff_t rows,
                                                     double* out) {
  for (; row + kPacks * kLanes <= rows; row += kPacks * kLanes) {
    Pack sums[kPacks] = {};
    for (int k = 0; k < used.count; ++k) {
#pragma GCC unroll 8
      for (int i = 0; i < kPacks; ++i)
        sums[i] += used.weights[k] * load(used.columns[k] + row + i * kLanes);
    }
#pragma GCC unroll 8
    for (int i = 0; i < kPacks; ++i) store(out + row + i * kLanes, sums[i]);
  }
  return row;
}

// The zeros are set aside once, and not tested again in each block of rows.
CORBAYES_TARGET inline void multiply_vector(const Panel& a, const double* b, double* out) {
  WeightedColumns used;
  for (std::ptrdiff_t k = 0; k < a.columns; ++k) {
    used.columns[used.count] = a.data + k * a.stride;
    used.weights[used.count] = b[k];
    used.count += b[k] != 0 ? 1 : 0;
  }
  std::ptrdiff_t row = combine_blocks<8>(used, 0, a.rows, out);
  row = combine_blocks<1>(used, combine_blocks<4>(used, row, a.rows, out), a.rows, out);
  if (row < a.rows) combine_blocks<1>(used, a.rows - kLanes, a.rows, out);
}

CORBAYES_TARGET void multiply(const Panel& a, const double* b, std::ptrdiff_t columns,
                              double* out) {
  if (columns == 1 && a.columns <= WeightedColumns::kMost && a.rows >= kLanes)
    return multiply_vector(a, b, out);
  std::ptrdiff_t row = multiply_blocks<8>(a, b, columns, 0, out);
  row = multiply_blocks<4>(a, b, columns, row, out);
  row = multiply_blocks<1>(a, b, columns, row, out);
  for (std::ptrdiff_t j = 0; j < columns && row < a.rows; ++j) {
    Pack sum = {};
    for (std::ptrdiff_t k = 0; k < a.columns; ++k)
      sum += b[k + j * a.columns] * load_part(a.data + k * a.stride + row, a.rows - row);
    store_part(out + j * a.rows + row, sum, a.rows - row);
  }
}

// times() on at least one pack of rows, and at most kPacks. With few packs, two sums of each hide
// the latency of an addition.
template <int kPacks>
CORBAYES_TARGET inline void times_packs(const Panel& a, const double* x, const double* start,
                                        double* out) {
  constexpr int kWays = kPacks <= 4 ? 2 : 1;
  const std::ptrdiff_t last = a.rows - kLanes;
  const auto place = [last](int i) { return i + 1 < kPacks ? i * kLanes : last; };
  Pack sums[kWays][kPacks];
#pragma GCC unroll 8
  for (int i = 0; i < kPacks; ++i) {
    sums[kWays - 1][i] = Pack{};
    sums[0][i] = start == nullptr ? Pack{} : load(start + place(i));
  }
  const double* column = a.data;
  std::ptrdiff_t k = 0;
  for (; k + kWays <= a.columns; k += kWays, column += kWays * a.stride) {
#pragma GCC unroll 8
    for (int s = 0; s < kWays * kPacks; ++s) {
      const int way = s / kPacks;
      sums[way][s % kPacks] += x[k + way] * load(column + way * a.stride + place(s % kPacks));
    }
  }
  if (k < a.columns) {
#pragma GCC unroll 8
    for (int i = 0; i < kPacks; ++i) sums[0][i] += x[k] * load(column + place(i));
  }
#pragma GCC unroll 8
  for (int i = 0; i < kPacks; ++i)
    store(out + place(i), kWays == 2 ? sums[0][i] + sums[kWays - 1][i] : sums[0][i]);
}

// The same on fewer rows than a pack has, but at least one.
CORBAYES_TARGET inline void times_part(const Panel& a, const double* x, const double* start,
                                       double* out) {
  Pack even = start == nullptr ? Pack{} : load_part(start, a.rows);
  Pack odd = {};
  std::ptrdiff_t k = 0;
  for (; k + 1 < a.columns; k += 2) {
    even += x[k] * load_part(a.data + k * a.stride, a.rows);
    odd += x[k + 1] * load_part(a.data + (k + 1) * a.stride, a.rows);
  }
  if (k < a.columns) even += x[k] * load_part(a.data + k * a.stride, a.rows);
  store_part(out, even + odd, a.rows);
}

// On at most kMostPacks packs of rows. The fewest are tried first, since they are the commonest.
template <int kMostPacks, int kPacks = 1>
CORBAYES_TARGET inline void times_few(const Panel& a, const double* x, const double* start,
                                      double* out) {
  if (kPacks == 1 && a.rows < kLanes) {
    times_part(a, x, start, out);
  } else if (a.rows <= kPacks * kLanes) {
    times_packs<kPacks>(a, x, start, out);
  } else if constexpr (kPacks < kMostPacks) {
    times_few<kMostPacks, kPacks + 1>(a, x, start, out);
  }
}

CORBAYES_TARGET void times(const Panel& a, const double* x, const double* start, double* out) {
  for (std::ptrdiff_t row = 0; row < a.rows;) {
    const std::ptrdiff_t left = a.rows - row;
    const std::ptrdiff_t rows = left <= 8 * kLanes ? left : (left < 9 * kLanes ? 4 : 8) * kLanes;
    times_few<8>({a.data + row, a.stride, rows, a.columns}, x,
                 start == nullptr ? nullptr : start + row, out + row);
    row += rows;
  }
}

// The inner products of `x` with kColumns columns at a time from column j on; returns the first
// column left.
template <int kColumns>
CORBAYES_TARGET inline std::ptrdiff_t dot_columns(const Panel& a, const double* x, bool upper,
                                                  std::ptrdiff_t j, double* out) {
  for (; j + kColumns <= a.columns; j += kColumns) {
    const std::ptrdiff_t rows = upper ? j + kColumns : a.rows;
    const double* first = a.data + j * a.stride;
    Pack sums[kColumns] = {};
    std::ptrdiff_t row = 0;
    for (; row + kLanes <= rows; row += kLanes) {
      const Pack shared = load(x + row);
#pragma GCC unroll 8
      for (int c = 0; c < kColumns; ++c) sums[c] += shared * load(first + c * a.stride + row);
    }
    if (row < rows) {
      const Pack shared = load_part(x + row, rows - row);
#pragma GCC unroll 8
      for (int c = 0; c < kColumns; ++c)
        sums[c] += shared * load_part(first + c * a.stride + row, rows - row);
    }
#pragma GCC unroll 8
    for (int c = 0; c < kColumns; ++c) out[j + c] = lane_sum(sums[c]);
  }
  return j;
}

CORBAYES_TARGET void dots(const Panel& a, const double* x, bool upper, double* out) {
  std::ptrdiff_t j = dot_columns<8>(a, x, upper, 0, out);
  j = dot_columns<4>(a, x, upper, j, out);
  j = dot_columns<2>(a, x, upper, j, out);
  dot_columns<1>(a, x, upper, j, out);
}

CORBAYES_TARGET void times_upper(const Panel& a, const double* x, double* out) {
  for (std::ptrdiff_t row = 0; row < a.rows;) {
    const std::ptrdiff_t left = a.rows - row;
    const std::ptrdiff_t rows = left < 5 * kLanes ? left : 4 * kLanes;
    times_few<5>({a.data + row * (a.stride + 1), a.stride, rows, left}, x + row, nullptr,
                 out + row);
    row += rows;
  }
}

CORBAYES_TARGET void gram(const double* a, std::ptrdiff_t n, std::ptrdiff_t p, double* out) {
  for (std::ptrdiff_t j = 0; j < p; ++j) {
    dots({a, n, n, j + 1}, a + j * n, false, out + j * p);
    for (std::ptrdiff_t i = 0; i < j; ++i) out[j + i * p] = out[i + j * p];
  }
}

// add_outer() on kColumns columns, and on at least one pack of rows and at most kPacks.
template <int kPacks, int kColumns>
CORBAYES_TARGET inline void add_outer_tile(const Panel& a, const double* b, std::ptrdiff_t b_stride,
                                           double* out, std::ptrdiff_t stride) {
  const std::ptrdiff_t last = a.rows - kLanes;
  const auto place = [last](int s) { return s % kPacks + 1 < kPacks ? s % kPacks * kLanes : last; };
  Pack sums[kColumns * kPacks];
#pragma GCC unroll 16
  for (int s = 0; s < kColumns * kPacks; ++s) sums[s] = load(out + s / kPacks * stride + place(s));
  for (std::ptrdiff_t k = 0; k < a.columns; ++k) {
#pragma GCC unroll 16
    for (int s = 0; s < kColumns * kPacks; ++s)
      sums[s] += b[k * b_stride + s / kPacks] * load(a.data + k * a.stride + place(s));
  }
#pragma GCC unroll 16
  for (int s = 0; s < kColumns * kPacks; ++s) store(out + s / kPacks * stride + place(s), sums[s]);
}

// Updates kColumns columns at a time from column j on, and returns the first column left.
template <int kColumns>
CORBAYES_TARGET inline std::ptrdiff_t add_outer_columns(const Panel a, const Panel b,
                                                        std::ptrdiff_t j, double* out,
                                                        std::ptrdiff_t stride) {
  for (; j + kColumns <= b.rows; j += kColumns) {
    for (std::ptrdiff_t row = 0; row < a.rows;) {
      const std::ptrdiff_t left = a.rows - row;
      const std::ptrdiff_t rows = left <= 3 * kLanes ? left : (left < 4 * kLanes ? 2 : 3) * kLanes;
      const Panel part{a.data + row, a.stride, rows, a.columns};
      double* const target = out + j * stride + row;
      if (rows > 2 * kLanes) {
        add_outer_tile<3, kColumns>(part, b.data + j, b.stride, target, stride);
      } else {
        add_outer_tile<2, kColumns>(part, b.data + j, b.stride, target, stride);
      }
      row += rows;
    }
  }
  return j;
}

CORBAYES_TARGET void add_outer(const Panel& a, const Panel& b, double* out, std::ptrdiff_t stride) {
  if (a.rows >= kLanes) {
    add_outer_columns<1>(a, b, add_outer_columns<4>(a, b, 0, out, stride), out, stride);
    return;
  }
  for (std::ptrdiff_t j = 0; j < b.rows && a.rows > 0; ++j) {
    Pack sum = load_part(out + j * stride, a.rows);
    for (std::ptrdiff_t k = 0; k < a.columns; ++k)
      sum += b.data[j + k * b.stride] * load_part(a.data + k * a.stride, a.rows);
    store_part(out + j * stride, sum, a.rows);
  }
}

CORBAYES_TARGET void eliminate(const Pivot pivot, std::ptrdiff_t n, double* column,
                               double* diagonal, double* linear) {
  for (std::ptrdiff_t i = 0; i < n; i += kLanes) {
    const Pack scaled = pivot.scale * load(column + i);
    store(column + i, scaled);
    store(diagonal + i, load(diagonal + i) - pivot.sign * scaled * scaled);
    store(linear + i, load(linear + i) - pivot.sign * pivot.linear * scaled);
  }
}

CORBAYES_TARGET void subtract(const double* a, const double* b, std::ptrdiff_t n, double* out) {
  std::ptrdiff_t i = 0;
  for (; i + kLanes <= n; i += kLanes) store(out + i, load(a + i) - load(b + i));
  for (; i < n; ++i) out[i] = a[i] - b[i];
}

CORBAYES_TARGET void rotate(double c, double s, std::ptrdiff_t n, double* f, double* b) {
  std::ptrdiff_t i = 0;
  for (; i + kLanes <= n; i += kLanes) {
    const Pack first = load(f + i);
    const Pack second = load(b + i);
    store(f + i, c * first - s * second);
    store(b + i, c * second - s * first);
  }
  for (; i < n; ++i) {
    const double first = f[i];
    f[i] = c * first - s * b[i];
    b[i] = c * b[i] - s * first;
  }
}

}  // namespace
}  // namespace corbayes

#endif  // CORBAYES_MATH_KERNELS_PRODUCTS_H_
