// The GHK simulator of a box's normal probability, on many points at once.
#ifndef CORBAYES_MATH_KERNELS_BOXES_H_
#define CORBAYES_MATH_KERNELS_BOXES_H_

#include <cmath>

#include "math/kernels/normal.h"

namespace corbayes {
namespace {

CORBAYES_TARGET inline void find_intervals(const Series& tail, const Box& box, std::ptrdiff_t j,
                                           const double* noise, Intervals& out) {
  const double* column = box.root + j * box.order;
  const double scale = 1 / column[j];
  Batch centres = {};
  for (std::ptrdiff_t k = 0; k < j; ++k) {
#pragma GCC unroll 8
    for (int i = 0; i < kBatchPacks; ++i)
      centres[i] += column[k] * load(noise + k * kBatchPoints + i * kLanes);
  }
  Batch from;
  Batch to;
#pragma GCC unroll 8
  for (int i = 0; i < kBatchPacks; ++i) {
    from[i] = (box.lower[j] - centres[i]) * scale;
    to[i] = (box.upper[j] - centres[i]) * scale;
  }
  measure_intervals(tail, from, to, std::isfinite(box.upper[j] - box.lower[j]), out);
}

// The first half of the batch is of one lattice, and the second of the other.
CORBAYES_TARGET inline void add_batch(const Batch& weights, const Batch& exponents,
                                      WeightSums& sums) {
  Pack peaks = repeated(sums.exponent);
  for (const Pack exponent : exponents) peaks = greater(peaks, exponent);
  double peak = peaks[0];
  for (int lane = 1; lane < kLanes; ++lane) peak = peaks[lane] > peak ? peaks[lane] : peak;
  const double shrink = two_to(greater(repeated(sums.exponent - peak), repeated(-1023)))[0];
  Pack totals[2] = {};
  Pack squares = {};
#pragma GCC unroll 8
  for (int i = 0; i < kBatchPacks; ++i) {
    const Pack weight = weights[i] * two_to(greater(exponents[i] - peak, repeated(-1023)));
    totals[2 * i / kBatchPacks] += weight;
    squares += weight * weight;
  }
  sums.exponent = peak;
  for (int l = 0; l < 2; ++l) sums.sums[l] = shrink * sums.sums[l] + lane_sum(totals[l]);
  sums.squares = shrink * shrink * sums.squares + lane_sum(squares);
}

CORBAYES_TARGET void add_box_weights(const NormalSeries& series, const Box& box,
                                     const LatticePair& lattices, bool strict, double* work,
                                     WeightSums& sums) {
  Intervals first;
  Intervals later;
  find_intervals(series.tail, box, 0, work, first);
  for (std::ptrdiff_t done = 0; done < lattices.count; done += kMostLanes) {
    Batch weights;
    Batch exponents = {};
    for (Pack& weight : weights) weight = repeated(1);
    for (std::ptrdiff_t j = 0; j < box.order; ++j) {
      if (j > 0) find_intervals(series.tail, box, j, work, later);
      const Intervals& own = j > 0 ? later : first;
      Batch points;
#pragma GCC unroll 8
      for (int i = 0; i < kBatchPacks; ++i) {
        weights[i] *= own.masses[i];
        exponents[i] += take_exponent(weights[i]);
        if (strict) exponents[i] -= own.masses[i] > kLeastMass ? Pack{} : repeated(1e10);
        const Pack place = lattices.shifts[2 * j + 2 * i / kBatchPacks] +
                           lattices.generators[j] * (load(kPlaces + i * kLanes % kMostLanes) +
                                                     static_cast<double>(lattices.first + done));
        // Folding makes the integrand periodic, which lattices reward.
        const Pack gap = place - ((place + kRounder) - kRounder);
        const Pack folded = clamped(2 * greater(gap, -gap), repeated(1e-15), repeated(1 - 1e-15));
        points[i] = own.floors[i] + folded * own.masses[i];
      }
      if (j + 1 == box.order) break;
      normal_quantiles(series.quantile, points);
#pragma GCC unroll 8
      for (int i = 0; i < kBatchPacks; ++i)
        store(work + j * kBatchPoints + i * kLanes, own.sides[i] * points[i]);
    }
    add_batch(weights, exponents, sums);
  }
}

}  // namespace
}  // namespace corbayes

#endif  // CORBAYES_MATH_KERNELS_BOXES_H_
