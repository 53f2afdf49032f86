// GARCH(1, 1) scales (Bollerslev 1986), as Liechty, Liechty and Mueller (2004) propose. An asset's
// squared scale starts at one, and follows
//   v_(t+1) = 1 - alpha - beta + alpha y_t^2 / unit + beta v_t,
// with v_t in place of y_t^2 / unit on a day without its return, and y_t^2 / k for a return that
// spans k days. The y_t are not less their means, so the scales do not depend on those. K is free
// to set its size.
#ifndef CORBAYES_MODELS_SCALES_VOLATILITY_GARCH_H_
#define CORBAYES_MODELS_SCALES_VOLATILITY_GARCH_H_

#include <vector>

#include "models/scales/volatility/asset_scales.h"

namespace corbayes {

struct GarchPrior {
  // Of alpha + beta, and of alpha's share in that: the shapes of a beta prior, or one fixed value.
  std::vector<double> persistence, share;
  Vector units;
};

AssetScalesFactory garch_scales(const GarchPrior& prior);

}  // namespace corbayes

#endif  // CORBAYES_MODELS_SCALES_VOLATILITY_GARCH_H_
