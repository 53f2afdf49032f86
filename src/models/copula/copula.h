// The Gaussian copula with t and normal regression margins, and any rank margins beside them.
#ifndef CORBAYES_MODELS_COPULA_COPULA_H_
#define CORBAYES_MODELS_COPULA_COPULA_H_

#include "models/copula/latent_ranks.h"
#include "models/copula/margin_posterior.h"
#include "models/shared/model.h"

namespace corbayes {

// All but `ranks` is of the other variables alone. Chains start around `estimate`, a rough fit of
// their margins.
ModelFactory copula_model(const PriorFactory& prior, const CopulaScores& data, const Design& design,
                          const MarginPrior& margin_prior, const Margins& estimate,
                          const ObservedRanks& ranks);

}  // namespace corbayes

#endif  // CORBAYES_MODELS_COPULA_COPULA_H_
