// The hyperparameters of the priors of Liechty, Liechty and Mueller (2004). Each item, a variable
// or a pair of variables, has a label. The labels put each correlation in a class, within which the
// correlations are normal, subject to R being positive definite.
#ifndef CORBAYES_PRIORS_GROUPED_GROUPING_H_
#define CORBAYES_PRIORS_GROUPED_GROUPING_H_

#include <utility>

#include "math/random.h"

namespace corbayes {

struct GroupedPrior {
  bool of_variables;  // Otherwise the items are the pairs, in the order of upper.tri().
  bool zero_group;    // Whether label 0 makes an item's correlations zero.
  bool in_blocks;     // Whether variables with different labels are uncorrelated.
  double mean_centre, mean_sd, variance_shape, variance_scale;
  double shadow_variance;  // Added to each class's.
  Indices counts;          // The numbers of groups allowed, rising.
  Vector log_count_weights;
  Matrix log_probs;  // Of each label, a column per item. Empty if they are equal.

  Index first_free_label() const { return zero_group ? 1 : 0; }
  Index item_count(Index order) const { return of_variables ? order : order * (order - 1) / 2; }
  bool has_zeros() const { return zero_group || in_blocks; }
  // Whether there is a class between each two groups, besides that within each.
  bool has_between() const { return of_variables && !in_blocks; }
  Index class_count(Index groups) const {
    return has_between() ? groups * (groups + 1) / 2 : groups;
  }
};

// The class of the correlations that are zero.
inline constexpr Index kZeroClass = -1;

// The place of i < j in the order of upper.tri().
inline Index pair_index(Index i, Index j) {
  return i < j ? j * (j - 1) / 2 + i : i * (i - 1) / 2 + j;
}

// Calls use(i, j) on each pair i < j, in that order.
template <typename Use>
void for_each_pair(Index order, Use use) {
  for (Index j = 1; j < order; ++j) {
    for (Index i = 0; i < j; ++i) use(i, j);
  }
}

// A value that moves copy, alter and then keep or drop.
struct Grouping {
  // Draws all but the number of groups from the prior, without its constraint.
  Grouping(const GroupedPrior& law, Index variables, Index count, Rng& rng);

  // The class of two variables' labels, or of a pair's label given twice.
  Index class_of_labels(Index a, Index b) const {
    if (a > b) std::swap(a, b);
    if (a < prior->first_free_label() || (prior->in_blocks && a != b)) return kZeroClass;
    return prior->has_between() ? b * (b + 1) / 2 + a : a;
  }
  // The class that correlation (i, j) would have if its item, j or the pair, had `label`.
  Index class_if(Index i, Index label) const {
    return class_of_labels(prior->of_variables ? labels[i] : label, label);
  }
  Index item_of(Index i, Index j) const { return prior->of_variables ? j : pair_index(i, j); }
  Index class_of(Index i, Index j) const { return class_if(i, labels[item_of(i, j)]); }
  // The classes in use that have one of `these` labels.
  Indices classes_with(const Indices& these) const;
  Indices classes() const;

  double total_variance(Index c) const { return variance(c) + prior->shadow_variance; }
  // Of a correlation in class c, without the constraint. The point mass counts as one.
  double log_density(Index c, double value) const;
  double log_label_prob(Index item, Index label) const;
  // Of the labels and their number.
  double log_prior() const;
  void swap_labels(Index a, Index b);

  const GroupedPrior* prior;
  Index order, groups;
  Indices labels;
  Vector mean, variance;  // By class, with room for the most groups.
};

}  // namespace corbayes

#endif  // CORBAYES_PRIORS_GROUPED_GROUPING_H_
