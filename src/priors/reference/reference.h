// The reference prior of Yang and Berger (1994): the eigenvectors of the covariance are uniform,
// and the logs of its eigenvalues flat.
#ifndef CORBAYES_PRIORS_REFERENCE_REFERENCE_H_
#define CORBAYES_PRIORS_REFERENCE_REFERENCE_H_

#include "priors/matrix_sampler.h"

namespace corbayes {

// The precision's eigenvalues are gamma with this shape and rate, which are zero in the reference
// prior itself. Other values give the proper prior that a joint-distribution test needs.
PriorFactory reference_prior(double shape, double rate);

}  // namespace corbayes

#endif  // CORBAYES_PRIORS_REFERENCE_REFERENCE_H_
