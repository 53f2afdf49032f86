// The G-Wishart prior on any graph (Roverato 2002), sampled a column at a time.
#ifndef CORBAYES_PRIORS_WISHART_GWISHART_H_
#define CORBAYES_PRIORS_WISHART_GWISHART_H_

#include "graph/graph_prior.h"
#include "math/kernels.h"
#include "priors/wishart/law.h"
#include "priors/wishart/long_paths.h"

namespace corbayes {

// Unless `exact`, the ratios of the prior's normalising integrals are taken in closed form, with
// any `long_paths` added.
PriorFactory gwishart_prior(const Kernels& kernels, const WishartLaw& law,
                            const GraphPrior& graph_prior, bool exact,
                            const std::optional<LongPaths>& long_paths);

}  // namespace corbayes

#endif  // CORBAYES_PRIORS_WISHART_GWISHART_H_
