#include "priors/grouped/grouping_moves.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>
#include <vector>

#include "priors/grouped/class_posterior.h"

namespace corbayes {
namespace {

constexpr Index kUndealt = -1;
constexpr double kTogetherRate = 0.2;

Vector pair_values(const Matrix& correlation) {
  Vector values(correlation.rows() * (correlation.rows() - 1) / 2);
  for_each_pair(correlation.rows(),
                [&](Index i, Index j) { values(pair_index(i, j)) = correlation(i, j); });
  return values;
}

// At most `count` labels, without the zero group's.
Indices random_labels(const Grouping& grouping, Index count, Rng& rng) {
  Indices labels(grouping.groups - grouping.prior->first_free_label());
  std::iota(labels.begin(), labels.end(), grouping.prior->first_free_label());
  shuffle(labels, rng);
  labels.resize(std::min(count, length(labels)));
  return labels;
}

// A variable's correlations, summed by the label of the other variable. A pair's own goes first.
void item_sums(const Grouping& grouping, const Vector& values, Index item,
               std::vector<ClassSums>& sums) {
  std::fill(sums.begin(), sums.end(), ClassSums());
  if (!grouping.prior->of_variables) {
    sums[0].add(values(item));
    return;
  }
  for (Index i = 0; i < grouping.order; ++i) {
    if (i != item && grouping.labels[i] != kUndealt)
      sums[grouping.labels[i]].add(values(pair_index(i, item)));
  }
}

// Calls use(class, sums) on the parts of item_sums(), were the item to have `label`.
template <typename Use>
void for_item_classes(const Grouping& grouping, Index label, const std::vector<ClassSums>& sums,
                      Use use) {
  for (Index other = 0; other < length(sums); ++other) {
    const Index c = grouping.class_of_labels(grouping.prior->of_variables ? other : label, label);
    if (c != kZeroClass && sums[other].count > 0) use(c, sums[other]);
  }
}

// What the two directions of a reallocation share.
struct Deal {
  Vector values;
  Indices items;  // In a random order.
  // Items are placed as if every class had this variance. Under the classes' own prior, a new group
  // could cost so much that none would ever be opened.
  double variance;
};

double steering_log_marginal(const ClassSums& sums, double variance, const GroupedPrior& prior) {
  const double of_sum = variance + sums.count * prior.mean_sd * prior.mean_sd;
  return -(std::log(of_sum) + sums.deviations() / variance +
           sums.offset_squares(prior.mean_centre) / of_sum) /
         2;
}

// Deals the items among the labels `choices`, and then draws the classes of those. Without `rng` it
// retraces what `grouping` has. Returns the log of the target over the proposal.
//
// The proposal places each item in turn by its predictive probability, or else all in one group.
double deal(const Deal& shared, const Indices& choices, Grouping& grouping, Rng* rng) {
  const GroupedPrior& prior = *grouping.prior;
  const auto marginal = [&](const ClassSums& sums) {
    return steering_log_marginal(sums, shared.variance, prior);
  };
  Indices wanted = grouping.labels;
  const bool sequential = rng != nullptr && rng->uniform() > kTogetherRate;
  if (rng != nullptr) wanted.assign(wanted.size(), choices[rng->below(length(choices))]);
  for (const Index item : shared.items) grouping.labels[item] = kUndealt;
  std::vector<ClassSums> totals(grouping.mean.size());
  std::vector<ClassSums> sums(grouping.groups);
  Vector marginals = Vector::Constant(grouping.mean.size(), marginal({}));
  Vector log_weights(length(choices));
  double log_proposal = 0;
  bool together = !shared.items.empty();
  for (const Index item : shared.items) {
    item_sums(grouping, shared.values, item, sums);
    for (Index a = 0; a < log_weights.size(); ++a) {
      log_weights(a) = grouping.log_label_prob(item, choices[a]);
      for_item_classes(grouping, choices[a], sums, [&](Index c, ClassSums part) {
        part.add(totals[c]);
        log_weights(a) += marginal(part) - marginals(c);
      });
    }
    const Index chosen =
        sequential ? rng->choose(log_weights)
                   : std::find(choices.begin(), choices.end(), wanted[item]) - choices.begin();
    const double peak = log_weights.maxCoeff();
    log_proposal += log_weights(chosen) - peak - std::log((log_weights.array() - peak).exp().sum());
    grouping.labels[item] = choices[chosen];
    together = together && choices[chosen] == grouping.labels[shared.items[0]];
    for_item_classes(grouping, choices[chosen], sums, [&](Index c, const ClassSums& part) {
      totals[c].add(part);
      marginals(c) = marginal(totals[c]);
    });
  }
  log_proposal += std::log1p(-kTogetherRate);
  if (together)
    log_proposal =
        std::log(std::exp(log_proposal) + kTogetherRate / static_cast<double>(choices.size()));
  double total = grouping.log_prior() - log_proposal;
  for (const Index c : grouping.classes_with(choices)) {
    const ClassPosterior posterior(prior, totals[c]);
    total += rng != nullptr ? posterior.draw(c, grouping, *rng)
                            : posterior.log_weight(grouping.variance(c));
  }
  return total;
}

}  // namespace

void update_classes(const Matrix& correlation, Grouping& grouping, Normalizer& normalizer,
                    Rng& rng) {
  const std::vector<ClassSums> sums = class_sums(grouping, correlation);
  for (const Index c : grouping.classes()) {
    const ClassPosterior posterior(*grouping.prior, sums[c]);
    Grouping proposed = grouping;
    const double gain =
        posterior.draw(c, proposed, rng) - posterior.log_weight(grouping.variance(c));
    if (gain + rng.exponential() > 0) normalizer.adopt(grouping, proposed, rng);
  }
}

void update_labels(const Matrix& correlation, Grouping& grouping, Normalizer& normalizer,
                   Rng& rng) {
  const Index first = grouping.prior->first_free_label();
  const Index count = grouping.groups - first;
  if (count < 2) return;
  const Vector values = pair_values(correlation);
  std::vector<ClassSums> sums(grouping.groups);
  Vector log_weights(count);
  for (Index item = 0; item < length(grouping.labels); ++item) {
    if (grouping.labels[item] < first || grouping.prior->in_blocks) continue;
    item_sums(grouping, values, item, sums);
    for (Index label = first; label < grouping.groups; ++label) {
      double total = grouping.log_label_prob(item, label);
      for_item_classes(grouping, label, sums, [&](Index c, const ClassSums& part) {
        total += part.count * grouping.log_density(c, part.average()) -
                 part.deviations() / (2 * grouping.total_variance(c));
      });
      log_weights(label - first) = total;
    }
    normalizer.relabel(grouping, item, first + rng.choose(log_weights), rng);
  }
  Grouping swapped = grouping;
  const Indices two = random_labels(grouping, 2, rng);
  swapped.swap_labels(two[0], two[1]);
  if (swapped.log_prior() - grouping.log_prior() + rng.exponential() > 0) grouping = swapped;
}

void shuffle(Indices& items, Rng& rng) {
  for (Index i = length(items) - 1; i > 0; --i) std::swap(items[i], items[rng.below(i + 1)]);
}

// New groups are the last ones, so a split and its merge choose their labels with equal chances.
void reallocate(const Matrix& correlation, Grouping& grouping, Normalizer& normalizer, Rng& rng) {
  const Indices& counts = grouping.prior->counts;
  const Index here = std::find(counts.begin(), counts.end(), grouping.groups) - counts.begin();
  const Index there = length(counts) == 1 ? here : here + rng.below(3) - 1;
  if (there < 0 || there >= length(counts)) return;
  Grouping proposed = grouping;
  proposed.groups = counts[there];
  Indices from =
      random_labels(there < here ? proposed : grouping, there == here ? 2 + rng.below(2) : 1, rng);
  if (there == here && length(from) < 2) return;
  Indices to = from;
  for (Index label = proposed.groups; label < grouping.groups; ++label) from.push_back(label);
  for (Index label = grouping.groups; label < proposed.groups; ++label) to.push_back(label);

  Indices items;
  for (Index item = 0; item < length(grouping.labels); ++item) {
    if (std::find(from.begin(), from.end(), grouping.labels[item]) != from.end())
      items.push_back(item);
  }
  shuffle(items, rng);
  const Deal shared{pair_values(correlation), items, 0.1 * std::pow(0.005, rng.uniform())};
  const double gain = deal(shared, to, proposed, &rng) - deal(shared, from, grouping, nullptr);
  if (gain + rng.exponential() > 0) normalizer.adopt(grouping, proposed, rng);
}

}  // namespace corbayes
