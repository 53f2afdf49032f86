// Approximations to the marginal likelihood of a complete set under the CIW and CW laws, with flat
// priors on the log scales. They only guide proposals, so their errors cost time and not accuracy.
#ifndef CORBAYES_PRIORS_HYPER_MARKOV_SET_EVIDENCE_H_
#define CORBAYES_PRIORS_HYPER_MARKOV_SET_EVIDENCE_H_

#include "graph/collapsed_walk.h"
#include "priors/hyper_markov/clique_law.h"
#include "priors/matrix_sampler.h"

namespace corbayes {

// Up to a term for each member, which is the same in every graph.
CollapsedScore approximate_evidence(const CliqueLaw& law, const Scatter& scatter);

}  // namespace corbayes

#endif  // CORBAYES_PRIORS_HYPER_MARKOV_SET_EVIDENCE_H_
