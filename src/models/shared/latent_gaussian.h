// Normal rows about a regression mean, of which the data reveal only part: the cells that are not
// missing, their levels, or their ranks.
#ifndef CORBAYES_MODELS_SHARED_LATENT_GAUSSIAN_H_
#define CORBAYES_MODELS_SHARED_LATENT_GAUSSIAN_H_

#include "models/shared/model.h"
#include "models/shared/observation.h"
#include "models/shared/regression.h"

namespace corbayes {

// `n` is the number of units, which a complete table may stand for with fewer rows. If `expanded`,
// the table has unit variances and the prior is on a covariance matrix; the coefficients must then
// be each variable's own.
ModelFactory latent_gaussian_model(const PriorFactory& prior, bool expanded,
                                   const RowRegression& regression, double n,
                                   const ObservationFactory& observation);

}  // namespace corbayes

#endif  // CORBAYES_MODELS_SHARED_LATENT_GAUSSIAN_H_
