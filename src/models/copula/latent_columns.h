// A Gaussian copula whose margins each reveal the level, the value or the rank of a latent normal
// variable. Given those variables it is a normal regression, so it takes covariance priors too.
#ifndef CORBAYES_MODELS_COPULA_LATENT_COLUMNS_H_
#define CORBAYES_MODELS_COPULA_LATENT_COLUMNS_H_

#include <string>
#include <vector>

#include "models/shared/observation.h"

namespace corbayes {

// `kinds` has "level", "value" or "rank" for each variable, and `levels` each group's counts of
// levels. The margins' parameters are zero-mean normals of this precision.
ObservationFactory observe_columns(const std::vector<std::string>& kinds,
                                   const std::vector<Indices>& levels, double precision);

}  // namespace corbayes

#endif  // CORBAYES_MODELS_COPULA_LATENT_COLUMNS_H_
