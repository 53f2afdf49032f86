// The independent normal priors of a regression's coefficients.
#ifndef CORBAYES_MODELS_SHARED_COEFFICIENT_PRIOR_H_
#define CORBAYES_MODELS_SHARED_COEFFICIENT_PRIOR_H_

#include "math/linalg.h"

namespace corbayes {

struct CoefficientPrior {
  Vector precision, mean;

  Index size() const { return precision.size(); }
  Vector linear_term() const { return precision.cwiseProduct(mean); }
};

}  // namespace corbayes

#endif  // CORBAYES_MODELS_SHARED_COEFFICIENT_PRIOR_H_
