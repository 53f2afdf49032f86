// The Gaussian copula with t and normal regression margins, under any correlation prior.
#ifndef CORBAYES_MODELS_COPULA_H_
#define CORBAYES_MODELS_COPULA_H_

#include "models/margin_posterior.h"
#include "models/model.h"

namespace corbayes {

// Chains start around `estimate`, a rough fit of the margins.
ModelFactory copula_model(const PriorFactory& prior, const CopulaScores& data, const Design& design,
                          const MarginPrior& margin_prior, const Margins& estimate);

}  // namespace corbayes

#endif  // CORBAYES_MODELS_COPULA_H_
