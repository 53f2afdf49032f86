// Stochastic volatility for each asset: its scale is exp(h / 2), for an AR(1) path h of its own.
#ifndef CORBAYES_MODELS_SCALES_VOLATILITY_ASSET_PATHS_H_
#define CORBAYES_MODELS_SCALES_VOLATILITY_ASSET_PATHS_H_

#include "models/scales/volatility/asset_scales.h"

namespace corbayes {

AssetScalesFactory asset_paths(const VolatilityPrior& prior);

}  // namespace corbayes

#endif  // CORBAYES_MODELS_SCALES_VOLATILITY_ASSET_PATHS_H_
