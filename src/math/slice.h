// The slice sampler of Neal (2003), with stepping out and shrinkage.
#ifndef CORBAYES_MATH_SLICE_H_
#define CORBAYES_MATH_SLICE_H_

#include <cmath>

#include "math/random.h"

namespace corbayes {

// `width` must not depend on `start`. The density is last evaluated at the point returned.
template <typename LogDensity>
double slice_step(double start, double width, LogDensity log_density, Rng& rng,
                  Index most_widths = 64) {
  const double level = log_density(start) - rng.exponential();
  if (!std::isfinite(level)) throw SingularMatrix();
  double left = start - width * rng.uniform();
  double right = left + width;
  Index left_steps = rng.below(most_widths);
  Index right_steps = most_widths - 1 - left_steps;
  while (left_steps-- > 0 && log_density(left) >= level) left -= width;
  while (right_steps-- > 0 && log_density(right) >= level) right += width;
  while (true) {
    const double point = left + (right - left) * rng.uniform();
    if (log_density(point) >= level || point == start) return point;
    (point < start ? left : right) = point;
  }
}

}  // namespace corbayes

#endif  // CORBAYES_MATH_SLICE_H_
