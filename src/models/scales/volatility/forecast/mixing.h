// The random variables that scale a simulated day, given which its returns are normal. They come
// from their own laws; or for a stress test from laws with heavier tails, with an importance
// weight.
#ifndef CORBAYES_MODELS_SCALES_VOLATILITY_FORECAST_MIXING_H_
#define CORBAYES_MODELS_SCALES_VOLATILITY_FORECAST_MIXING_H_

#include <vector>

#include "math/random.h"

namespace corbayes {

class Mixing {
 public:
  // In place of an asset, for a variable that they all share.
  static constexpr Index kShared = -1;

  Mixing() = default;
  // Each shared variable, and each of the `stressed` assets', has the heavier law with this chance.
  Mixing(Indices stressed, double chance);

  // The root of df over a chi-squared variate, which makes a normal variate a t.
  double t_scale(double df, Index asset, Rng& rng);
  double normal(Index asset, Rng& rng);
  Index category(const Vector& probabilities, Rng& rng);

  // The log of the variables' own density over that from which they came.
  double log_weight = 0;

 private:
  bool is_stressed(Index asset) const;
  // Takes in the ratio of the heavier density to the variable's own.
  void weigh(double ratio);

  Indices stressed_;
  double chance_ = 0;
};

}  // namespace corbayes

#endif  // CORBAYES_MODELS_SCALES_VOLATILITY_FORECAST_MIXING_H_
