// The part of a day that was observed, and the normal or t density of such a part.
#ifndef CORBAYES_MODELS_SCALES_VOLATILITY_FORECAST_OBSERVED_DAY_H_
#define CORBAYES_MODELS_SCALES_VOLATILITY_FORECAST_OBSERVED_DAY_H_

#include <cmath>

#include "math/linalg.h"
#include "math/special.h"

namespace corbayes {

struct ObservedDay {
  // `day` is NaN where missing.
  explicit ObservedDay(const Vector& day) {
    for (Index j = 0; j < day.size(); ++j) {
      if (!std::isnan(day(j))) assets.push_back(j);
    }
    values = part(day);
  }

  Index count() const { return length(assets); }
  Vector part(const Vector& whole) const {
    Vector result(count());
    for (Index a = 0; a < count(); ++a) result(a) = whole(assets[a]);
    return result;
  }
  Matrix block(const Matrix& whole) const {
    Matrix result(count(), count());
    gather(whole, assets, result);
    return result;
  }

  Indices assets;
  Vector values;
};

// Of `count` variables with an identity scale matrix, as a function of their sum of squares. With
// infinite `df` they are normal.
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
  // Minus twice the slope of that, which is the mean of a t vector's weight.
  double weight(double squares) const {
    return std::isinf(df_) ? 1 : (df_ + count_) / (df_ + squares);
  }

 private:
  double df_, count_, constant_;
};

}  // namespace corbayes

#endif  // CORBAYES_MODELS_SCALES_VOLATILITY_FORECAST_OBSERVED_DAY_H_
