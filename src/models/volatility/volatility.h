// Zero-mean normal returns with covariance exp(x_t) K^-1 on day t (Cheng and Lenkoski 2012).
#ifndef CORBAYES_MODELS_VOLATILITY_VOLATILITY_H_
#define CORBAYES_MODELS_VOLATILITY_VOLATILITY_H_

#include <optional>

#include "math/kernels.h"
#include "models/shared/model.h"
#include "models/volatility/log_volatility.h"

namespace corbayes {

// `returns` is NaN where missing. Without a `volatility` prior, x is zero throughout. Of the path,
// the last `recorded_days` are kept.
ModelFactory volatility_model(const PriorFactory& prior, const Kernels& kernels,
                              const Matrix& returns,
                              const std::optional<VolatilityPrior>& volatility,
                              Index recorded_days);

}  // namespace corbayes

#endif  // CORBAYES_MODELS_VOLATILITY_VOLATILITY_H_
