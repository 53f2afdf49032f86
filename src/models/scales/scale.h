// The scales of rows that are independent. Those of days are in volatility/.
#ifndef CORBAYES_MODELS_SCALES_SCALE_H_
#define CORBAYES_MODELS_SCALES_SCALE_H_

#include "models/part.h"
#include "models/scales/tails.h"

namespace corbayes {

// Leaves the errors as they are.
ScaleFactory unit_scale(const MatricesFactory& matrices);

// Makes the rows multivariate t. Row i has the precision w_i K, where the weight w_i is gamma with
// shape and rate df / 2. Each group has its own degrees of freedom.
ScaleFactory t_weights(const MatricesFactory& matrices, const DfPrior& df);

}  // namespace corbayes

#endif  // CORBAYES_MODELS_SCALES_SCALE_H_
