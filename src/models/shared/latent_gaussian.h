// Normal rows about a regression mean, of which the data reveal only part: the cells that are not
// missing, their levels, or their ranks.
#ifndef CORBAYES_MODELS_SHARED_LATENT_GAUSSIAN_H_
#define CORBAYES_MODELS_SHARED_LATENT_GAUSSIAN_H_

#include "models/shared/model.h"
#include "models/shared/observation.h"
#include "models/shared/regression.h"

namespace corbayes {

// A sampler may be an ExpandedCorrelation only if the coefficients are each variable's own, and
// belong to no group but those that it serves.
ModelFactory latent_gaussian_model(const MatricesFactory& prior, const RowsInGroups& groups,
                                   const ObservationFactory& observation);

}  // namespace corbayes

#endif  // CORBAYES_MODELS_SHARED_LATENT_GAUSSIAN_H_
