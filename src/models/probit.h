// The multivariate probit model (Chib and Greenberg 1998): an outcome is 1 where its latent normal
// variable is above zero. The latent variances are one throughout, with no parameter expansion, so
// the prior on the correlation matrix is exactly the one stated.
#ifndef CORBAYES_MODELS_PROBIT_H_
#define CORBAYES_MODELS_PROBIT_H_

#include "models/latent_gaussian.h"

namespace corbayes {

// `y` holds 0, 1 and NaN.
std::shared_ptr<const Observation> observed_signs(const Matrix& y);

}  // namespace corbayes

#endif  // CORBAYES_MODELS_PROBIT_H_
