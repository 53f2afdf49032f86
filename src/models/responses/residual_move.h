// Moves one variable's variance given the others, with its latent values integrated out.
//
// Given the latent values that variance is known closely, however little the levels say of it, so a
// chain near a singular matrix is slow to leave. This move scales the variable's correlations with
// all the others, and keeps the rest of the matrix. It keeps the graph if the variable's neighbours
// are all joined.
#ifndef CORBAYES_MODELS_RESPONSES_RESIDUAL_MOVE_H_
#define CORBAYES_MODELS_RESPONSES_RESIDUAL_MOVE_H_

#include <vector>

#include "models/responses/latent_levels.h"

namespace corbayes {

// `tables` are all that have the matrix of `sampler`. Unless they are `bounded`, each cell has an
// infinite limit. Does nothing if the sampler has no movable() part, or the graph would change.
void move_residual_variance(const Kernels& kernels, MatrixSampler& sampler, Index j,
                            const std::vector<LatentLevels*>& tables, bool bounded, Rng& rng);

}  // namespace corbayes

#endif  // CORBAYES_MODELS_RESPONSES_RESIDUAL_MOVE_H_
