// The multivariate probit model (Chib and Greenberg 1998): an outcome is the level in which its
// latent normal variable falls.
#ifndef CORBAYES_MODELS_PROBIT_PROBIT_H_
#define CORBAYES_MODELS_PROBIT_PROBIT_H_

#include "models/probit/cutpoints.h"
#include "models/shared/observation.h"

namespace corbayes {

// The data are levels and NaN. Groups with the same cutpoints must have the same `levels`. The
// cutpoints are zero-mean normals of this precision, kept in order.
ObservationFactory observe_levels(const std::vector<Levels>& levels, double cutpoint_precision);

}  // namespace corbayes

#endif  // CORBAYES_MODELS_PROBIT_PROBIT_H_
