// Moves of a block-diagonal matrix's blocks, which its zeros tie to the labels.
#ifndef CORBAYES_PRIORS_GROUPED_BLOCK_MOVES_H_
#define CORBAYES_PRIORS_GROUPED_BLOCK_MOVES_H_

#include "priors/grouped/normalizer.h"
#include "priors/matrix_sampler.h"

namespace corbayes {

// Splits a block in two, dropping the correlations between the parts, or merges two and draws them.
// The number of groups may change with it.
void split_or_merge(Matrix& correlation, const Scatter& scatter, Grouping& grouping,
                    Normalizer& normalizer, Rng& rng);

// Adds or drops empty groups, to reach the next number allowed.
void change_empty_groups(const Matrix& correlation, Grouping& grouping, Normalizer& normalizer,
                         Rng& rng);

}  // namespace corbayes

#endif  // CORBAYES_PRIORS_GROUPED_BLOCK_MOVES_H_
