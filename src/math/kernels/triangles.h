// The posterior of a complete correlation matrix under the LKJ law, in the coordinates of
// priors/hyper_markov/factor_posterior.h. A position has i numbers for each variable i in turn.
#ifndef CORBAYES_MATH_KERNELS_TRIANGLES_H_
#define CORBAYES_MATH_KERNELS_TRIANGLES_H_

#include <cmath>

#include "math/kernels/normal.h"

namespace corbayes {
namespace {

inline std::ptrdiff_t first_entry(std::ptrdiff_t variable) { return variable * (variable - 1) / 2; }

// One pack of rows of the sum of x[k] times column k, from the column `first` to before `end`.
CORBAYES_TARGET inline Pack combine_columns(const double* rows, std::ptrdiff_t stride,
                                            const double* x, std::ptrdiff_t first,
                                            std::ptrdiff_t end) {
  Pack even = {};
  Pack odd = {};
  std::ptrdiff_t k = first;
  for (; k + 1 < end; k += 2) {
    even += x[k] * load(rows + k * stride);
    odd += x[k + 1] * load(rows + (k + 1) * stride);
  }
  if (k < end) even += x[k] * load(rows + k * stride);
  return even + odd;
}

CORBAYES_TARGET inline Pack lanes_before(Pack x, std::ptrdiff_t count) {
  return load(kPlaces) < static_cast<double>(count) ? x : Pack{};
}

// Multiplies the first `count` of `x` by I + d d'. Both have whole packs.
CORBAYES_TARGET inline void stretch_along(const double* d, std::ptrdiff_t count, double* x) {
  Pack products = {};
  for (std::ptrdiff_t row = 0; row < count; row += kLanes)
    products += load(d + row) * load(x + row);
  const double along = lane_sum(products);
  for (std::ptrdiff_t row = 0; row < count; row += kLanes)
    store(x + row, load(x + row) + along * load(d + row));
}

CORBAYES_TARGET void apply_triangle_root(const TriangleMetric metric, bool transposed, double* x) {
  const std::ptrdiff_t stride = metric.stride;
  for (std::ptrdiff_t i = 1; i < metric.order; ++i) {
    const double* const own = x + first_entry(i);
    double* const held = metric.work + i * stride;
    for (std::ptrdiff_t row = 0; row < i; row += kLanes) {
      const std::ptrdiff_t end = row + kLanes < i ? row + kLanes : i;
      store(held + row,
            transposed ? lanes_before(combine_columns(metric.lower_root + row, stride, own, 0, end),
                                      i - row)
                       : load_first(own + row, i - row));
    }
    stretch_along(metric.directions + i * stride, i, held);
  }
  for (std::ptrdiff_t i = 1; i < metric.order; ++i) {
    const double* const held = metric.work + i * stride;
    for (std::ptrdiff_t row = 0; row < i; row += kLanes) {
      const Pack result = transposed
                              ? load(held + row)
                              : combine_columns(metric.upper_root + row, stride, held, row, i);
      store_first(x + first_entry(i) + row, result, i - row);
    }
  }
}

// With R = U'U and y = U phi, a variable has t^2 = 1 + |y|^2, and its column of U is (y, 1) / t.
CORBAYES_TARGET inline void build_root(const TrianglePosterior& law, const double* position) {
  for (std::ptrdiff_t i = 0; i < law.order; ++i) {
    double* const column = law.upper + i * law.stride;
    Pack squares = {};
    for (std::ptrdiff_t row = 0; row <= i; row += kLanes) {
      Pack y = combine_columns(law.upper + row, law.stride, position + first_entry(i), row, i);
      y = load(kPlaces) == static_cast<double>(i - row) ? repeated(1) : y;
      squares += y * y;
      store(column + row, y);
    }
    law.scales[i] = std::sqrt(lane_sum(squares));
    const double reciprocal = 1 / law.scales[i];
    for (std::ptrdiff_t row = 0; row <= i; row += kLanes)
      store(column + row, reciprocal * load(column + row));
  }
  for (std::ptrdiff_t i = 0; i < law.order; ++i) {
    for (std::ptrdiff_t k = 0; k <= i; ++k)
      law.lower[i + k * law.stride] = law.upper[k + i * law.stride];
  }
}

// Reverse-mode differentiation. A column of U enters the y of each later variable, and column i of
// `by_products` is the derivative in the y of variable i.
CORBAYES_TARGET double triangle_gradient(const TrianglePosterior law, const double* position,
                                         double* gradient) {
  build_root(law, position);
  const std::ptrdiff_t stride = law.stride;
  double* const across = law.by_products;  // The first variable has no y.
  double total = 0;
  for (std::ptrdiff_t i = law.order - 1; i > 0; --i) {
    const double* const phi = position + first_entry(i);
    const double* const column = law.upper + i * stride;
    const double* const with_parents = law.scatter + i * stride;
    double* const by_product = law.by_products + i * stride;
    for (std::ptrdiff_t later = i + 1; later < law.order; ++later)
      across[later] = position[first_entry(later) + i];
    Pack along = {};
    Pack fitted = {};
    for (std::ptrdiff_t row = 0; row <= i; row += kLanes) {
      const Pack by_column =
          combine_columns(law.by_products + row, stride, across, i + 1, law.order);
      store(by_product + row, by_column);
      along += by_column * load(column + row);
      fitted += load_first(phi + row, i - row) * load(with_parents + row);
    }
    const double scale = law.scales[i];
    const double reciprocal = 1 / scale;
    const double residual = scale * with_parents[i] - lane_sum(fitted);
    const double by_scale = (law.powers[i] - lane_sum(along)) * reciprocal - residual;
    total -= scale * residual / 2;
    for (std::ptrdiff_t row = 0; row <= i; row += kLanes) {
      const Pack sum = reciprocal * load(by_product + row) + by_scale * load(column + row);
      store(by_product + row, lanes_before(sum, i - row));
    }
  }
  Pack quadratic = {};
  for (std::ptrdiff_t i = 1; i < law.order; ++i) {
    const double* const phi = position + first_entry(i);
    for (std::ptrdiff_t row = 0; row < i; row += kLanes) {
      const std::ptrdiff_t end = row + kLanes < i ? row + kLanes : i;
      const Pack slope = law.scales[i] * load(law.scatter + i * stride + row) -
                         combine_columns(law.scatter + row, stride, phi, 0, i);
      quadratic += load_first(phi + row, i - row) * slope;
      const Pack through_root =
          combine_columns(law.lower + row, stride, law.by_products + i * stride, 0, end);
      store_first(gradient + first_entry(i) + row, slope + through_root, i - row);
    }
  }
  return total + (lane_sum(quadratic) - law.scatter[0]) / 2;
}

}  // namespace
}  // namespace corbayes

#endif  // CORBAYES_MATH_KERNELS_TRIANGLES_H_
