// The linear mixed model with one grouping factor, and any prior on the matrix of its random
// effects (Liechty, Liechty and Mueller 2004, section 4.1).
#ifndef CORBAYES_MODELS_MIXED_MIXED_H_
#define CORBAYES_MODELS_MIXED_MIXED_H_

#include "models/mixed/unit_effects.h"
#include "models/shared/coefficient_prior.h"
#include "models/shared/model.h"

namespace corbayes {

struct MixedPrior {
  CoefficientPrior coefficients;
  // The standard deviations are half-t: the effects', and last the errors'. A prior on the
  // covariance has its own law for the effects'.
  double df;
  Vector scales;
  bool on_covariance;
};

ModelFactory mixed_model(const PriorFactory& matrix_prior, const MixedRows& rows,
                         const MixedPrior& prior);

}  // namespace corbayes

#endif  // CORBAYES_MODELS_MIXED_MIXED_H_
