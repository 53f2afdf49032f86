// The multivariate t and normal densities, once their variables have been whitened.
#ifndef CORBAYES_MATH_SPHERICAL_LAW_H_
#define CORBAYES_MATH_SPHERICAL_LAW_H_

#include <cmath>

#include "math/linalg.h"
#include "math/special.h"

namespace corbayes {

// The density of `count` variables with an identity scale matrix depends only on their sum of
// squares. With infinite `df` they are normal.
class SphericalLaw {
 public:
  SphericalLaw(double df, Index count)
      : df_(df),
        count_(static_cast<double>(count)),
        constant_(std::isinf(df) ? -count_ * kLogRootTwoPi
                                 : log_gamma((df + count_) / 2) - log_gamma(df / 2) -
                                       count_ / 2 * std::log(df * kPi)) {}

  double log_density(double squares) const {
    return constant_ - (std::isinf(df_) ? squares : (df_ + count_) * std::log1p(squares / df_)) / 2;
  }
  // This is minus twice the derivative of that, and the mean of a t vector's gamma weight.
  double weight(double squares) const {
    return std::isinf(df_) ? 1 : (df_ + count_) / (df_ + squares);
  }

 private:
  double df_, count_, constant_;
};

}  // namespace corbayes

#endif  // CORBAYES_MATH_SPHERICAL_LAW_H_
