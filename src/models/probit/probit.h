// The multivariate probit model (Chib and Greenberg 1998): an outcome is the level in which its
// latent normal variable falls. Here the variables have one set of cutpoints, as repeated measures
// and binary outcomes do. Where each has its own, see copula/latent_columns.h.
#ifndef CORBAYES_MODELS_PROBIT_PROBIT_H_
#define CORBAYES_MODELS_PROBIT_PROBIT_H_

#include "models/shared/observation.h"

namespace corbayes {

// The data are NaN, and whole numbers below `levels`. The cutpoints are zero-mean normals of this
// precision, kept in order, and the same in every group. A prior that rescales the variables is for
// binary outcomes only.
ObservationFactory observe_levels(Index levels, double cutpoint_precision);

}  // namespace corbayes

#endif  // CORBAYES_MODELS_PROBIT_PROBIT_H_
