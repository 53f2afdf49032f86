// The part of a day that was observed.
#ifndef CORBAYES_MODELS_SCALES_VOLATILITY_FORECAST_OBSERVED_DAY_H_
#define CORBAYES_MODELS_SCALES_VOLATILITY_FORECAST_OBSERVED_DAY_H_

#include <cmath>

#include "math/spherical_law.h"

namespace corbayes {

struct ObservedDay {
  // `day` is NaN where missing.
  explicit ObservedDay(const Vector& day) {
    assets.reserve(day.size());
    for (Index j = 0; j < day.size(); ++j) {
      (std::isnan(day(j)) ? missing : assets).push_back(j);
    }
    values = part(day);
  }

  Index count() const { return length(assets); }
  Vector part(const Vector& whole) const { return entries_at(whole, assets); }
  Matrix block(const Matrix& whole) const {
    Matrix result(count(), count());
    gather(whole, assets, result);
    return result;
  }

  Indices assets, missing;
  Vector values;
};

}  // namespace corbayes

#endif  // CORBAYES_MODELS_SCALES_VOLATILITY_FORECAST_OBSERVED_DAY_H_
