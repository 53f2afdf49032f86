#include "priors/grouped/grouping.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "math/special.h"

namespace corbayes {

Grouping::Grouping(const GroupedPrior& law, Index variables, Index count, Rng& rng)
    : prior(&law),
      order(variables),
      groups(count),
      labels(law.item_count(variables)),
      mean(law.class_count(law.counts.back())),
      variance(mean.size()) {
  Vector log_probs(groups);
  for (Index item = 0; item < length(labels); ++item) {
    for (Index label = 0; label < groups; ++label) log_probs(label) = log_label_prob(item, label);
    labels[item] = rng.choose(log_probs);
  }
  for (Index c = 0; c < mean.size(); ++c) {
    mean(c) = law.mean_centre + law.mean_sd * rng.normal();
    variance(c) =
        law.variance_scale * std::exp(std::min(30.0, -rng.log_gamma_variate(law.variance_shape)));
  }
}

Indices Grouping::classes_with(const Indices& these) const {
  const auto listed = [&](Index label) {
    return std::find(these.begin(), these.end(), label) != these.end();
  };
  Indices found;
  for (Index b = prior->first_free_label(); b < groups; ++b) {
    for (Index a = prior->has_between() ? prior->first_free_label() : b; a <= b; ++a) {
      if (listed(a) || listed(b)) found.push_back(class_of_labels(a, b));
    }
  }
  return found;
}

Indices Grouping::classes() const {
  Indices all(groups);
  std::iota(all.begin(), all.end(), 0);
  return classes_with(all);
}

double Grouping::log_density(Index c, double value) const {
  if (c == kZeroClass) return 0;
  const double gap = value - mean(c);
  return -(gap * gap / total_variance(c) + std::log(total_variance(c))) / 2 - kLogRootTwoPi;
}

double Grouping::log_label_prob(Index item, Index label) const {
  if (prior->log_probs.size() == 0) return -std::log(static_cast<double>(groups));
  return prior->log_probs(label, item);
}

double Grouping::log_prior() const {
  const Index place =
      std::find(prior->counts.begin(), prior->counts.end(), groups) - prior->counts.begin();
  double total = prior->log_count_weights(place);
  for (Index item = 0; item < length(labels); ++item) total += log_label_prob(item, labels[item]);
  return total;
}

void Grouping::swap_labels(Index a, Index b) {
  const auto swapped = [&](Index label) { return label == a ? b : label == b ? a : label; };
  for (Index& label : labels) label = swapped(label);
  for (Index other = prior->first_free_label(); other < groups; ++other) {
    if (other == b || (other != a && !prior->has_between())) continue;
    const Index from = class_of_labels(a, other);
    const Index to = class_of_labels(b, swapped(other));
    std::swap(mean(from), mean(to));
    std::swap(variance(from), variance(to));
  }
}

}  // namespace corbayes
