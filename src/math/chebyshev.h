// Polynomials through a function's values at the Chebyshev nodes.
#ifndef CORBAYES_MATH_CHEBYSHEV_H_
#define CORBAYES_MATH_CHEBYSHEV_H_

#include <cmath>

#include "math/linalg.h"
#include "math/special.h"

namespace corbayes {

// The node is the cosine of this.
inline double node_angle(Index node, Index count) {
  return kPi * (static_cast<double>(node) + 0.5) / static_cast<double>(count);
}

// Takes a function's values at the Chebyshev nodes to its Chebyshev coefficients.
inline Matrix chebyshev_transform(Index count) {
  Matrix transform(count, count);
  for (Index k = 0; k < count; ++k) {
    for (Index node = 0; node < count; ++node) {
      transform(k, node) = std::cos(static_cast<double>(k) * node_angle(node, count)) *
                           (k == 0 ? 1 : 2) / static_cast<double>(count);
    }
  }
  return transform;
}

// Column k holds the Chebyshev polynomial T_k in rising powers.
inline Matrix chebyshev_powers(Index count) {
  Matrix powers = Matrix::Identity(count, count);
  for (Index k = 2; k < count; ++k) {
    powers.col(k) = -powers.col(k - 2);
    powers.col(k).tail(count - 1) += 2 * powers.col(k - 1).head(count - 1);
  }
  return powers;
}

}  // namespace corbayes

#endif  // CORBAYES_MATH_CHEBYSHEV_H_
