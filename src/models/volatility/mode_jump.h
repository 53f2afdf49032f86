// The path starts from zero, so a high level needs phi near one, and a low phi holds the level at
// zero. The posterior can have a mode of each kind. This move crosses between them: it shifts the
// path with tau integrated out, and with phi kept at the same number of standard errors from its
// estimate.
#ifndef CORBAYES_MODELS_VOLATILITY_MODE_JUMP_H_
#define CORBAYES_MODELS_VOLATILITY_MODE_JUMP_H_

#include "models/volatility/simulation_smoother.h"
#include "priors/matrix_sampler.h"

namespace corbayes {

// phi is a zero-mean normal cut to (-1, 1), and tau is gamma.
struct VolatilityPrior {
  double phi_sd;
  double tau_shape;
  double tau_rate;
};

// Redraws `law`, and returns the shift that goes with it. K must be multiplied by its exponential.
double jump_level(const VolatilityPrior& prior, const SizeLaw& size, const Vector& path,
                  Autoregression& law, Rng& rng);

}  // namespace corbayes

#endif  // CORBAYES_MODELS_VOLATILITY_MODE_JUMP_H_
