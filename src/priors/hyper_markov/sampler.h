// The HCIW and HCW priors of Gaskins (2019). LKJ(eta) is HCW(2 eta + p - 1) on the complete graph,
// and the identity is either law on the empty graph.
#ifndef CORBAYES_PRIORS_HYPER_MARKOV_SAMPLER_H_
#define CORBAYES_PRIORS_HYPER_MARKOV_SAMPLER_H_

#include "graph/graph_prior.h"
#include "priors/hyper_markov/edge_birth.h"
#include "priors/matrix_sampler.h"

namespace corbayes {

PriorFactory hyper_markov_prior(const CliqueLaw& law, const GraphPrior& graph_prior,
                                const EdgeConstant& constant = {});

}  // namespace corbayes

#endif  // CORBAYES_PRIORS_HYPER_MARKOV_SAMPLER_H_
