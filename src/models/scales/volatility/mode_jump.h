// The path starts from zero, so a high level needs phi near one, and a low phi holds the level at
// zero. The posterior can have a mode of each kind. This move crosses between them: it shifts the
// path with tau integrated out, and with phi kept at the same number of standard errors from its
// estimate.
#ifndef CORBAYES_MODELS_SCALES_VOLATILITY_MODE_JUMP_H_
#define CORBAYES_MODELS_SCALES_VOLATILITY_MODE_JUMP_H_

#include <cmath>
#include <optional>

#include "math/random.h"
#include "models/scales/volatility/simulation_smoother.h"

namespace corbayes {

// phi is a zero-mean normal cut to (-1, 1), and tau is gamma, unless they are fixed.
struct VolatilityPrior {
  double phi_sd;
  double tau_shape;
  double tau_rate;
  std::optional<double> phi, tau;
};

// The prior of K as a path's level s changes: exp(shape s - rate e^s - cross e^(s / 2)).
struct LevelLaw {
  double shape, rate, cross;

  double log_density(double shift) const {
    const double root = std::exp(shift / 2);
    return shape * shift - root * (rate * root + cross);
  }
  LevelLaw shifted(double shift) const {
    return {shape, rate * std::exp(shift), cross * std::exp(shift / 2)};
  }
};

// Redraws `law`, and returns the shift that goes with it. K must be multiplied by its exponential.
double jump_level(const VolatilityPrior& prior, const LevelLaw& level, const Vector& path,
                  Autoregression& law, Rng& rng);

}  // namespace corbayes

#endif  // CORBAYES_MODELS_SCALES_VOLATILITY_MODE_JUMP_H_
