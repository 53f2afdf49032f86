// The law of a day's whitened returns v, which gives each its own tail and scale.
//
// With x independent t variates, and m the unit vector of the market's direction,
//   v = (I + (exp((g + l_market) / 2) - 1) m m') diag(exp((level + f + d + l_all) / 2)) x.
// The day's shock (l_all, l_market) is a multiple of a discrete Gumbel variate, so the density is a
// short sum. The log variances f of all, d of each and g of the market are score-driven: each
// decays, and takes a step along the gradient of the last day's log density (Creal, Koopman and
// Lucas 2013).
#ifndef CORBAYES_MODELS_SCALES_VOLATILITY_FORECAST_COMPONENT_FILTER_H_
#define CORBAYES_MODELS_SCALES_VOLATILITY_FORECAST_COMPONENT_FILTER_H_

#include "models/scales/volatility/forecast/mixing.h"
#include "models/scales/volatility/forecast/observed_day.h"

namespace corbayes {

struct ScoreStep {
  double size, memory;
};

struct ComponentLaw {
  double df, level, spread, market_spread;
  ScoreStep common, own, market;
};

// Given their scales, a day's whitened returns are (I + stretch m m') diag(sds) times standard
// normal variates.
struct WhitenedScales {
  Vector sds;
  double stretch = 0;
};

class ComponentFilter {
 public:
  // `state` is f, g and then d.
  ComponentFilter(const ComponentLaw& law, Vector direction, Vector state);

  const Vector& state() const { return state_; }
  double log_density(const ObservedDay& day) const;
  // Takes in a day, and returns its log density.
  double observe(const ObservedDay& day);
  // Takes in a day of which nothing is known.
  void decay();
  // Also gives the `steady` v that the same variates make with f, g and d at zero.
  Vector draw(Vector& steady, WhitenedScales& drawn, Mixing& mixing, Rng& rng) const;
  const Vector& direction() const { return direction_; }
  Matrix covariance() const;

 private:
  static constexpr int kNodes = 10;
  using Nodes = Eigen::Array<double, kNodes, 1>;
  // A day's v, split along the market's direction and across it, over the components' scales.
  struct Split {
    Vector along, across;
    double log_jacobian;
  };

  Split split(const ObservedDay& day) const;
  Vector components(const Split& day, double shock) const;
  double log_density(const Split& day, double& mean_shock) const;
  Vector scales() const;

  ComponentLaw law_;
  Vector direction_, state_, node_probabilities_;
  double log_constant_, typical_shock_ = 0;
  Nodes shocks_, log_probabilities_;
  // What each shock multiplies a day's two parts by, over the root of the degrees of freedom.
  Nodes across_factors_, along_factors_;
};

}  // namespace corbayes

#endif  // CORBAYES_MODELS_SCALES_VOLATILITY_FORECAST_COMPONENT_FILTER_H_
