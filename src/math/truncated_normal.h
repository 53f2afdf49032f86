// The standard normal cut to an interval, by the rejection samplers of Robert (1995).
#ifndef CORBAYES_MATH_TRUNCATED_NORMAL_H_
#define CORBAYES_MATH_TRUNCATED_NORMAL_H_

#include "math/random.h"

namespace corbayes {

// Either limit may be infinite. Throws SingularMatrix on an empty or NaN interval.
double truncated_normal(double lower, double upper, Rng& rng);

}  // namespace corbayes

#endif  // CORBAYES_MATH_TRUNCATED_NORMAL_H_
