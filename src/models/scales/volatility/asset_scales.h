// A scale of its own for each asset on each day. The model divides each return by it.
#ifndef CORBAYES_MODELS_SCALES_VOLATILITY_ASSET_SCALES_H_
#define CORBAYES_MODELS_SCALES_VOLATILITY_ASSET_SCALES_H_

#include <functional>
#include <memory>

#include "models/scales/volatility/day_matrices.h"
#include "models/scales/volatility/days.h"
#include "models/scales/volatility/log_volatility.h"

namespace corbayes {

// The rest of the model. Day t's returns over their own scales are multivariate t with `df` and the
// precision exp(-x_t) K; or normal, with the precision day_precision(t) K, given their weight.
struct MarketState {
  DayMatrices& matrices;
  VolatilityPath* common;  // x, or null.
  Vector day_precision;
  double df;
};

class AssetScales {
 public:
  virtual ~AssetScales() = default;
  // The inverses of the scales, with a row per day.
  virtual const Matrix& inverse_scales() const = 0;
  // May move the gaps, the common path and the scales of K too, and leave the weights stale.
  virtual void update(Days& days, MarketState& market, Rng& rng, const Phase& phase) = 0;
  // The work of an update for each return, in the units of MatrixSampler::cost().
  virtual double cell_cost() const = 0;
  virtual void record(Trace& trace) const = 0;
  virtual void visit(Archive& archive) = 0;
};

using AssetScalesFactory = std::function<std::unique_ptr<AssetScales>(const Days&, Rng&)>;

}  // namespace corbayes

#endif  // CORBAYES_MODELS_SCALES_VOLATILITY_ASSET_SCALES_H_
