// The sum of the returns of some coming days, under one posterior draw.
#ifndef CORBAYES_MODELS_SCALES_VOLATILITY_FORECAST_HORIZON_H_
#define CORBAYES_MODELS_SCALES_VOLATILITY_FORECAST_HORIZON_H_

#include <vector>

#include "models/scales/volatility/forecast/outlook.h"

namespace corbayes {

Vector sum_mean(MeanOutlook means, Index horizon);
// Beyond a day it is an approximation, as Outlook::skip() is.
Matrix sum_covariance(Outlook outlook, Index horizon);

// A portfolio's return, where the sums of some assets' returns are given.
class StressTest {
 public:
  // Given a path of the scales, that return is normal. The weight is the path's given those sums.
  struct Scenario {
    double log_weight, mean, sd;
  };

  StressTest(const Vector& weights, Indices assets, Vector returns, Index horizon);

  void start_from(const Outlook& outlook);
  // It is exact for one day. Over several, the scales of later days depend on the earlier returns,
  // and it is an approximation to take the path of scales as saying nothing more of those.
  Scenario draw(Rng& rng);

 private:
  Indices assets_;
  Vector returns_;
  Matrix exposures_;  // A column for each given asset, and last the portfolio's weights.
  // Those exposures to each day's errors, which also move the means of later days.
  std::vector<Matrix> by_day_;
  Vector means_;
  Outlook start_, moving_;
};

}  // namespace corbayes

#endif  // CORBAYES_MODELS_SCALES_VOLATILITY_FORECAST_HORIZON_H_
