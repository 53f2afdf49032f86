#include "priors/grouped/class_posterior.h"

#include <cmath>

#include "math/special.h"

namespace corbayes {

std::vector<ClassSums> class_sums(const Grouping& grouping, const Matrix& correlation) {
  std::vector<ClassSums> sums(grouping.mean.size());
  for_each_pair(grouping.order, [&](Index i, Index j) {
    const Index c = grouping.class_of(i, j);
    if (c != kZeroClass) sums[c].add(correlation(i, j));
  });
  return sums;
}

ClassPosterior::ClassPosterior(const GroupedPrior& prior, const ClassSums& sums)
    : prior_(prior), sums_(sums), proposal_(fit_proposal()) {}

// Guarded Newton steps in the log variance, from the mode that it has without a shadow.
LogisticProposal ClassPosterior::fit_proposal() const {
  const double half_count = std::max(0.0, sums_.count - 1) / 2;
  const double half_squares = sums_.deviations() / 2;
  double place =
      std::log((prior_.variance_scale + half_squares) / (prior_.variance_shape + half_count));
  double curvature = 1;
  for (int step = 0; step < 5; ++step) {
    const double variance = std::exp(place);
    const double total = variance + prior_.shadow_variance;
    const double share = variance / total;
    const double from_prior = prior_.variance_scale / variance;
    const double slope =
        from_prior - prior_.variance_shape + share * (half_squares / total - half_count);
    curvature = from_prior + share * share * half_count + std::max(0.0, -slope);
    place += std::clamp(slope / curvature, -1.0, 1.0);
  }
  return {place, 1.1 / std::sqrt(curvature)};
}

double ClassPosterior::log_weight(double variance) const {
  const double total = variance + prior_.shadow_variance;
  const double of_sum = total + sums_.count * prior_.mean_sd * prior_.mean_sd;
  const double log_likelihood =
      -sums_.count * kLogRootTwoPi -
      ((sums_.count - 1) * std::log(total) + std::log(of_sum) + sums_.deviations() / total +
       sums_.offset_squares(prior_.mean_centre) / of_sum) /
          2;
  const double ratio = prior_.variance_scale / variance;
  const double log_prior =
      prior_.variance_shape * std::log(ratio) - ratio - log_gamma(prior_.variance_shape);
  return log_likelihood + log_prior - proposal_.at(std::log(variance)).log_density;
}

double ClassPosterior::draw(Index c, Grouping& grouping, Rng& rng) const {
  grouping.variance(c) = std::exp(proposal_.draw(rng).value);
  const double total = grouping.total_variance(c);
  const double precision = sums_.count / total + 1 / (prior_.mean_sd * prior_.mean_sd);
  grouping.mean(c) = prior_.mean_centre +
                     (sums_.sum - sums_.count * prior_.mean_centre) / (total * precision) +
                     rng.normal() / std::sqrt(precision);
  return log_weight(grouping.variance(c));
}

}  // namespace corbayes
