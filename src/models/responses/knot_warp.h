// Latent values that are kept in order can each move only as far as their neighbours. A warp moves
// many at once: a knot is displaced by d, and each value between the knots on either side by d
// times a weight that falls linearly from one to zero. Beyond an outermost knot the weight is one.
#ifndef CORBAYES_MODELS_RESPONSES_KNOT_WARP_H_
#define CORBAYES_MODELS_RESPONSES_KNOT_WARP_H_

#include <cmath>
#include <limits>

#include "math/slice.h"

namespace corbayes {

struct KnotWarp {
  // The distance to the next knot, infinite if there is none, and the number of values before it.
  struct Side {
    double width = std::numeric_limits<double>::infinity();
    double count = 0;
  };

  Side left, right;
  // Minus the normal log density changes by gradient d + curvature d^2 / 2.
  double gradient = 0, curvature = 0;

  // `gap` is a value less the knot.
  double weight(double gap) const { return 1 + (gap < 0 ? gap / left.width : -gap / right.width); }

  // A slice step in d. The Jacobian is each side's stretch to the power of its count.
  double draw(Rng& rng) const {
    const auto log_density = [this](double d) {
      if (d <= -left.width || d >= right.width) return -std::numeric_limits<double>::infinity();
      return left.count * std::log1p(d / left.width) + right.count * std::log1p(-d / right.width) -
             d * (gradient + curvature * d / 2);
    };
    const double span = left.width + right.width;
    const double information = 1 + curvature + 4 * (2 + left.count + right.count) / (span * span);
    return slice_step(0, 3 / std::sqrt(information), log_density, rng);
  }
};

}  // namespace corbayes

#endif  // CORBAYES_MODELS_RESPONSES_KNOT_WARP_H_
