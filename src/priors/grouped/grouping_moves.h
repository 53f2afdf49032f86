// Moves of the labels, their number and the classes, given the correlations.
#ifndef CORBAYES_PRIORS_GROUPED_GROUPING_MOVES_H_
#define CORBAYES_PRIORS_GROUPED_GROUPING_MOVES_H_

#include "priors/grouped/normalizer.h"

namespace corbayes {

void shuffle(Indices& items, Rng& rng);

// Each class's mean and variance.
void update_classes(const Matrix& correlation, Grouping& grouping, Normalizer& normalizer,
                    Rng& rng);

// Gibbs sampling of each label, among those that are not the zero group, and a swap of two labels.
// In blocks, the zeros of the matrix leave only the swap.
void update_labels(const Matrix& correlation, Grouping& grouping, Normalizer& normalizer, Rng& rng);

// A split-merge move by sequential allocation. The items of some groups are
// dealt afresh: to the same groups, or to more or fewer, so as to reach the next number allowed.
void reallocate(const Matrix& correlation, Grouping& grouping, Normalizer& normalizer, Rng& rng);

}  // namespace corbayes

#endif  // CORBAYES_PRIORS_GROUPED_GROUPING_MOVES_H_
