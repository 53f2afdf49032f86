// The polynomials behind the vector kernels' normal distribution function and its inverse.
#ifndef CORBAYES_MATH_NORMAL_SERIES_H_
#define CORBAYES_MATH_NORMAL_SERIES_H_

#include "math/kernels.h"

namespace corbayes {

// Fitted to the exact functions at first use.
const NormalSeries& normal_series();

}  // namespace corbayes

#endif  // CORBAYES_MATH_NORMAL_SERIES_H_
