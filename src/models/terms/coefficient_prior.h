// The independent normal priors of a regression's coefficients.
#ifndef CORBAYES_MODELS_TERMS_COEFFICIENT_PRIOR_H_
#define CORBAYES_MODELS_TERMS_COEFFICIENT_PRIOR_H_

#include "math/linalg.h"

namespace corbayes {

struct CoefficientPrior {
  Vector precision, mean;

  Index size() const { return precision.size(); }
  Vector gradient(const Vector& coefficients) const {
    return precision.cwiseProduct(mean - coefficients);
  }
  double log_density(const Vector& coefficients) const {
    return gradient(coefficients).dot(coefficients - mean) / 2;
  }
};

}  // namespace corbayes

#endif  // CORBAYES_MODELS_TERMS_COEFFICIENT_PRIOR_H_
