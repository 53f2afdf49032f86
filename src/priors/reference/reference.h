// The reference prior of Yang and Berger (1994): the eigenvectors of the covariance are uniform,
// and the logs of its eigenvalues flat.
#ifndef CORBAYES_PRIORS_REFERENCE_REFERENCE_H_
#define CORBAYES_PRIORS_REFERENCE_REFERENCE_H_

#include "priors/matrix_sampler.h"

namespace corbayes {

PriorFactory reference_prior();

}  // namespace corbayes

#endif  // CORBAYES_PRIORS_REFERENCE_REFERENCE_H_
