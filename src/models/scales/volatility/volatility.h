// Returns about their means, which are zero by default. On day t their scale matrix is exp(x_t) S_t
// K^-1 S_t, where x is a common log volatility, the diagonal S_t has each asset's own scale, and K
// is that of the day's regime. With x alone and normal errors, it is the model of Cheng and
// Lenkoski (2012).
#ifndef CORBAYES_MODELS_SCALES_VOLATILITY_VOLATILITY_H_
#define CORBAYES_MODELS_SCALES_VOLATILITY_VOLATILITY_H_

#include <optional>

#include "models/part.h"
#include "models/scales/tails.h"
#include "models/scales/volatility/asset_scales.h"
#include "models/scales/volatility/mean_returns.h"
#include "models/scales/volatility/regimes.h"

namespace corbayes {

// A part that is absent is fixed at no effect.
struct VolatilityParts {
  std::optional<VolatilityPrior> common;
  AssetScalesFactory assets;
  std::optional<DfPrior> tails;
  RegimePrior regimes;
  Vector discounts;     // Each day's weight on the reported matrix.
  Index recorded_days;  // Of the common path, the last so many are kept.
  bool summarised;      // Whether to sum each day's log variances and regimes over the draws.
  // Regimes are reported in the order of this portfolio's variance.
  Vector portfolio;
  std::optional<MeanPrior> means{};
  Matrix spans{};  // The days in each return, or empty if they all have one.
};

// For one table, which has no margins and no predictor.
ScaleFactory volatility_scale(const PriorFactory& prior, const VolatilityParts& parts);

}  // namespace corbayes

#endif  // CORBAYES_MODELS_SCALES_VOLATILITY_VOLATILITY_H_
