#include "models/scales/volatility/regimes.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <vector>

namespace corbayes {
namespace {

constexpr Index kAveragedDays = 20;

Index choose_in_proportion(ConstVectorRef weights, Rng& rng) {
  double left = rng.uniform() * weights.sum();
  Index chosen = 0;
  while (chosen + 1 < weights.size() && (left -= weights(chosen)) > 0) ++chosen;
  return chosen;
}

}  // namespace

Regimes::Regimes(const RegimePrior& prior, const Vector& stress)
    : prior_(prior), labels_(stress.size(), 0), transitions_(Matrix::Ones(count(), count())) {
  const Index days = stress.size();
  Vector average(days);
  for (Index t = 0; t < days; ++t) {
    const Index first = std::max<Index>(0, t - kAveragedDays);
    average(t) = stress.segment(first, std::min(days, t + kAveragedDays + 1) - first).mean();
  }
  Indices ranked(days);
  std::iota(ranked.begin(), ranked.end(), 0);
  std::stable_sort(ranked.begin(), ranked.end(),
                   [&](Index a, Index b) { return average(a) < average(b); });
  for (Index rank = 0; rank < days; ++rank) labels_[ranked[rank]] = rank * count() / days;
}

// Forward filtering and backward sampling.
void Regimes::update(const Matrix& log_likelihoods, Rng& rng) {
  if (count() == 1) return;
  update_transitions(rng);
  const Index days = length(labels_);
  filtered_.resize(count(), days);
  Vector ahead = Vector::Ones(count());
  for (Index t = 0; t < days; ++t) {
    const double peak = log_likelihoods.row(t).maxCoeff();
    for (Index g = 0; g < count(); ++g)
      filtered_(g, t) = ahead(g) * std::exp(log_likelihoods(t, g) - peak);
    if (!(filtered_.col(t).sum() > 0)) throw SingularMatrix();
    filtered_.col(t) /= filtered_.col(t).sum();
    multiply_small_transposed(transitions_, &filtered_(0, t), count(), ahead.data());
  }
  for (Index t = days - 1; t >= 0; --t) {
    if (t + 1 < days) filtered_.col(t).array() *= transitions_.col(labels_[t + 1]).array();
    labels_[t] = choose_in_proportion(filtered_.col(t), rng);
  }
}

void Regimes::update_transitions(Rng& rng) {
  transitions_.setConstant(prior_.leave / static_cast<double>(count() - 1));
  transitions_.diagonal().setConstant(prior_.stay);
  for (Index t = 1; t < length(labels_); ++t) ++transitions_(labels_[t - 1], labels_[t]);
  for (Index g = 0; g < count(); ++g) {
    for (Index to = 0; to < count(); ++to)
      transitions_(g, to) = std::max(rng.chi_squared(2 * transitions_(g, to)), 1e-200);
    transitions_.row(g) /= transitions_.row(g).sum();
  }
}

void Regimes::visit(Archive& archive) {
  if (count() == 1) return;
  std::vector<double> numbers(labels_.begin(), labels_.end());
  const Index saved = archive.series("regime", numbers);
  // New days start in the regime of the last saved one.
  if (saved > 0) std::fill(numbers.begin() + saved, numbers.end(), numbers[saved - 1]);
  for (Index t = 0; t < length(labels_); ++t)
    labels_[t] = Archive::as_count("regime", numbers[t], 0, count() - 1);
}

}  // namespace corbayes
