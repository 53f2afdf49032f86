// The von Mises law, by the rejection sampler of Best and Fisher (1979).
#ifndef CORBAYES_MATH_VON_MISES_H_
#define CORBAYES_MATH_VON_MISES_H_

#include <cmath>

#include "math/random.h"

namespace corbayes {

// Returns tan(x / 2), for an angle x with density proportional to exp(concentration cos x). The
// envelope is a wrapped Cauchy law, on which that tangent is Cauchy; in this form no digit is lost
// at any concentration.
inline double von_mises_half_tangent(double concentration, Rng& rng) {
  if (!std::isfinite(concentration)) throw SingularMatrix();
  // With t the tangent and g = 2 t^2 / (1 + t^2) = 1 - cos x, target over envelope is proportional
  // to c exp(-c), where c = offset + concentration g.
  const double offset = 0.5 + 0.5 / (std::hypot(1.0, 2 * concentration) + 2 * concentration);
  const double spread = std::sqrt(offset / (offset + 2 * concentration));
  while (true) {
    const double tangent = spread * rng.normal() / rng.normal();
    const double c = offset + 2 * concentration * tangent * tangent / (1 + tangent * tangent);
    if (std::log(c) + 1 - c + rng.exponential() > 0) return tangent;
  }
}

}  // namespace corbayes

#endif  // CORBAYES_MATH_VON_MISES_H_
