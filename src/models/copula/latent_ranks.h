// A Gaussian copula whose margins are all ranks. Its table is of normal scores, with mean zero.
#ifndef CORBAYES_MODELS_COPULA_LATENT_RANKS_H_
#define CORBAYES_MODELS_COPULA_LATENT_RANKS_H_

#include "models/shared/observation.h"

namespace corbayes {

std::unique_ptr<Observation> observe_ranks(RowsInGroups& groups, Rng& rng);

}  // namespace corbayes

#endif  // CORBAYES_MODELS_COPULA_LATENT_RANKS_H_
