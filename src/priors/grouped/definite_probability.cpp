#include "priors/grouped/definite_probability.h"

#include <cmath>

namespace corbayes {
namespace {

constexpr int kTrials = 8;

}  // namespace

DefiniteProbability::DefiniteProbability(const Kernels& kernels, const GroupedPrior& prior,
                                         Rng& rng)
    : kernels_(kernels),
      prior_(std::make_shared<const GroupedPrior>(prior)),
      grouping_(*prior_, 1, prior.counts[0], rng),
      correlation_(Matrix::Ones(1, 1)) {}

Vector DefiniteProbability::extend(Index sweeps, Rng& rng) {
  const Index order = grouping_.order;
  const Scatter empty{Matrix::Zero(order, order), 0};
  GroupedSampler sampler(kernels_, prior_, Normalization::kShadow, empty, rng);
  sampler.restart(grouping_, correlation_);
  Vector successes = Vector::Zero(10);
  for (Index sweep = 0; sweep < successes.size() * sweeps; ++sweep) {
    sampler.update(empty, rng, {});
    for (int trial = 0; trial < kTrials; ++trial)
      successes(sweep / sweeps) += try_variable(sampler, rng) ? 1 : 0;
  }
  if (grouping_.order == order) throw InfeasibleNormalizer();
  return successes / static_cast<double>(sweeps * kTrials);
}

bool DefiniteProbability::try_variable(const GroupedSampler& sampler, Rng& rng) {
  Grouping larger = sampler.grouping();
  const Index j = larger.order++;
  while (length(larger.labels) < prior_->item_count(j + 1))
    larger.labels.push_back(rng.below(larger.groups));
  Vector column(j);
  Vector image(j);
  for (Index i = 0; i < j; ++i) {
    const Index c = larger.class_of(i, j);
    column(i) =
        c == kZeroClass ? 0 : larger.mean(c) + std::sqrt(larger.total_variance(c)) * rng.normal();
  }
  multiply_small(sampler.precision(), column.data(), j, image.data());
  if (!(column.dot(image) < 1 - 1e-8)) return false;
  grouping_ = larger;
  correlation_.resize(j + 1, j + 1);
  correlation_ << sampler.correlation(), column, column.transpose(), 1;
  return true;
}

}  // namespace corbayes
