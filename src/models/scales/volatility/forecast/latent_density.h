// The density of a day's returns y, with its log volatilities integrated out. Given them, y is
// normal or t with the scale matrix S C S, where S_j = exp((x + h_j) / 2).
#ifndef CORBAYES_MODELS_SCALES_VOLATILITY_FORECAST_LATENT_DENSITY_H_
#define CORBAYES_MODELS_SCALES_VOLATILITY_FORECAST_LATENT_DENSITY_H_

#include "math/random.h"
#include "models/scales/volatility/forecast/observed_day.h"

namespace corbayes {

struct LatentDensity {
  double log_density;
  double common_mode;  // Of x, given y.
};

// x and each h_j are independent zero-mean normals with the given standard deviations, which may be
// zero. The integral over x alone is by quadrature. With any h it is an unbiased estimate, by
// importance sampling from the normal approximation at the mode.
LatentDensity latent_density(const Vector& y, const Matrix& scale, double df, double common_sd,
                             const Vector& own_sds, Rng& rng);

}  // namespace corbayes

#endif  // CORBAYES_MODELS_SCALES_VOLATILITY_FORECAST_LATENT_DENSITY_H_
