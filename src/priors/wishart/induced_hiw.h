// The prior that the hyper inverse Wishart induces on a correlation matrix R. It is not hyper
// Markov (Gaskins 2019, Theorem 2), but given the standard deviations D it is, and D^-1 scale D^-1
// then acts as a scatter. So R and D are drawn in turn.
#ifndef CORBAYES_PRIORS_WISHART_INDUCED_HIW_H_
#define CORBAYES_PRIORS_WISHART_INDUCED_HIW_H_

#include "graph/graph_prior.h"
#include "priors/wishart/law.h"

namespace corbayes {

PriorFactory induced_hiw_prior(const WishartLaw& law, const GraphPrior& graph_prior);

}  // namespace corbayes

#endif  // CORBAYES_PRIORS_WISHART_INDUCED_HIW_H_
