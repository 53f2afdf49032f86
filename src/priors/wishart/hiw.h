// The hyper inverse Wishart prior of Dawid and Lauritzen (1993): on a complete set of q variables
// the covariance is inverse Wishart with delta + q - 1 degrees of freedom.
#ifndef CORBAYES_PRIORS_WISHART_HIW_H_
#define CORBAYES_PRIORS_WISHART_HIW_H_

#include "graph/graph_prior.h"
#include "priors/matrix_sampler.h"

namespace corbayes {

PriorFactory hiw_prior(double delta, const Matrix& scale, const GraphPrior& graph_prior);

}  // namespace corbayes

#endif  // CORBAYES_PRIORS_WISHART_HIW_H_
