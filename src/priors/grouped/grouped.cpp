#include "priors/grouped/grouped.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "priors/grouped/block_moves.h"
#include "priors/grouped/grouping_moves.h"
#include "priors/hyper_markov/factor.h"
#include "priors/stored_matrices.h"

namespace corbayes {
namespace {

constexpr int kStartingRounds = 100;
constexpr Index kBlockMoves = 3;

}  // namespace

GroupedSampler::GroupedSampler(const Kernels& kernels, std::shared_ptr<const GroupedPrior> prior,
                               Normalization normalization, const Scatter& scatter, Rng& rng)
    : prior_(std::move(prior)),
      grouping_(*prior_, scatter.sum.rows(), prior_->counts[rng.below(length(prior_->counts))],
                rng),
      normalizer_(normalization, grouping_.order),
      columns_(kernels, grouping_, normalizer_),
      blocks_(perfect_cliques(complete_graph(grouping_.order))),
      whole_({false, static_cast<double>(grouping_.order + 1), CliqueLaw::Form::kFlat},
             grouping_.order,
             [this](const Matrix& correlation, Matrix& adjoint) {
               return log_prior(correlation, adjoint);
             }),
      correlation_(scatter.starting_correlation()) {
  bool has_zeros = false;
  for (Index item = 0; item < length(grouping_.labels); ++item) {
    Index& label = grouping_.labels[item];
    if (label >= prior_->first_free_label()) continue;
    Index likeliest = 0;
    if (prior_->log_probs.size() > 0)
      prior_->log_probs.col(item).tail(grouping_.groups - 1).maxCoeff(&likeliest);
    if (std::isfinite(grouping_.log_label_prob(item, likeliest + 1))) label = likeliest + 1;
    has_zeros = has_zeros || label == 0;
  }
  for_each_pair(grouping_.order, [&](Index i, Index j) {
    if (grouping_.class_of(i, j) == kZeroClass) correlation_(i, j) = correlation_(j, i) = 0;
  });
  for (Matrix root = correlation_; has_zeros && !factor_upper(root); root = correlation_) {
    correlation_ *= 0.8;
    correlation_.diagonal().setOnes();
  }
  // The labels come to suit the data before they have any effect on the correlations.
  Normalizer none(Normalization::kShadow, grouping_.order);
  for (int round = 0; round < kStartingRounds; ++round) update_grouping(none, rng);
}

void GroupedSampler::update(const Scatter& scatter, Rng& rng, const Phase& phase) {
  columns_.sweep(correlation_, scatter, rng);
  for (Index done = 0; prior_->in_blocks && done < kBlockMoves; ++done)
    split_or_merge(correlation_, scatter, grouping_, normalizer_, rng);
  if (scatter.n > 0 && (prior_->of_variables || !prior_->zero_group))
    move_whole(scatter, rng, phase);
  update_grouping(normalizer_, rng);
  precision_ = correlation_;
  log_det_precision_ = -invert_or_throw(precision_);
  const Indices classes = grouping_.classes();
  for (Index done = 0; done < 2 + 16 / grouping_.order; ++done) {
    move_class(classes[rng.below(length(classes))], scatter, rng);
  }
  if (!phase.adapting()) normalizer_.require_estimate();
}

void GroupedSampler::update_grouping(Normalizer& normalizer, Rng& rng) {
  update_classes(correlation_, grouping_, normalizer, rng);
  update_labels(correlation_, grouping_, normalizer, rng);
  (prior_->in_blocks ? change_empty_groups : reallocate)(correlation_, grouping_, normalizer, rng);
}

// Near a singular matrix the posterior is a thin, curved shell, which straight lines soon leave. It
// is nearly normal in the coordinates of the flat prior, but those can hold entries at zero
// only between blocks.
void GroupedSampler::move_whole(const Scatter& scatter, Rng& rng, const Phase& phase) {
  if (prior_->has_zeros()) {
    Graph joined(grouping_.order);
    for_each_pair(grouping_.order, [&](Index i, Index j) {
      if (grouping_.class_of(i, j) != kZeroClass) joined.toggle(i, j);
    });
    blocks_ = perfect_cliques(joined);
  }
  Vector factor = factor_from_correlation(blocks_, correlation_);
  if (factor.size() == 0) return;
  whole_.prepare(blocks_, scatter, Vector::Constant(grouping_.order, 1 / (1 + scatter.n / 10)));
  const bool moved = hamiltonian_.update(whole_, factor, rng, phase);
  if (whole_.stretch_tail(factor, rng) || moved)
    matrices_from_factor(blocks_, factor, correlation_, precision_);
}

double GroupedSampler::log_prior(const Matrix& correlation, Matrix& adjoint) const {
  double total = 0;
  for_each_pair(grouping_.order, [&](Index i, Index j) {
    const Index c = grouping_.class_of(i, j);
    if (c == kZeroClass) return;
    const double gap = correlation(i, j) - grouping_.mean(c);
    adjoint(i, j) = -gap / grouping_.total_variance(c);
    total += adjoint(i, j) * gap / 2;
  });
  return total;
}

double GroupedSampler::log_density(const Matrix& correlation) const {
  Matrix work = correlation;
  if (!factor_upper(work)) return -std::numeric_limits<double>::infinity();
  const double jacobian = 2 * static_cast<double>(grouping_.order + 1) * sum_log(work.diagonal());
  return jacobian + log_prior(correlation, work);
}

void GroupedSampler::move_to(const Matrix& correlation, const Matrix& precision,
                             double log_det_precision) {
  correlation_ = correlation;
  precision_ = precision;
  log_det_precision_ = log_det_precision;
}

// A narrow class pins its mean and variance, and they pin it. This non-centred move shifts or
// stretches its correlations along with them, by a step of random size.
void GroupedSampler::move_class(Index c, const Scatter& scatter, Rng& rng) {
  const double size = rng.normal() * std::pow(0.1, rng.uniform());
  Grouping proposed = grouping_;
  if (rng.uniform() < 0.5) {
    proposed.mean(c) += 1.5 * size / std::sqrt(scatter.n + 1 / (prior_->mean_sd * prior_->mean_sd));
  } else {
    proposed.variance(c) *= std::exp(1.5 * size);
  }
  const double stretch = std::sqrt(proposed.total_variance(c) / grouping_.total_variance(c));
  Matrix moved = correlation_;
  for_each_pair(grouping_.order, [&](Index i, Index j) {
    if (grouping_.class_of(i, j) != c) return;
    moved(i, j) = moved(j, i) = proposed.mean(c) + stretch * (moved(i, j) - grouping_.mean(c));
  });
  Matrix inverse = moved;
  const double log_det = -invert_positive_definite(inverse);
  const auto log_hyperprior = [&](const Grouping& at) {
    const double standard = (at.mean(c) - prior_->mean_centre) / prior_->mean_sd;
    return -standard * standard / 2 - prior_->variance_shape * std::log(at.variance(c)) -
           prior_->variance_scale / at.variance(c);
  };
  const double gain = log_hyperprior(proposed) - log_hyperprior(grouping_) +
                      (scatter.n * (log_det - log_det_precision_) -
                       (inverse - precision_).cwiseProduct(scatter.sum).sum()) /
                          2;
  if (!(gain + rng.exponential() > 0) || !normalizer_.adopt(grouping_, proposed, rng)) return;
  correlation_ = moved;
  precision_ = inverse;
  log_det_precision_ = log_det;
}

double GroupedSampler::cost() const {
  const auto order = static_cast<double>(correlation_.rows());
  const double of_moves = 10 + order * order * (0.5 + 0.007 * order);
  return of_moves * (normalizer_.kind() == Normalization::kShadow ? 1 : 10);
}

// Groups are recorded from 1, and the zero group as 0. Classes beyond those in use are NaN.
void GroupedSampler::record(Trace& trace) const {
  pack_precision(precision_, trace.matrices);
  const Index first = prior_->first_free_label();
  const Indices classes = grouping_.classes();
  Vector mean = Vector::Constant(prior_->class_count(prior_->counts.back() - first),
                                 std::numeric_limits<double>::quiet_NaN());
  Vector variance = mean;
  for (Index place = 0; place < length(classes); ++place) {
    mean(place) = grouping_.mean(classes[place]);
    variance(place) = grouping_.variance(classes[place]);
  }
  trace.append("mu", mean);
  trace.append("sigma2", variance);
  if (prior_->counts.back() == 1) return;
  trace.append("n_groups", static_cast<double>(grouping_.groups));
  Vector labels(length(grouping_.labels));
  for (Index item = 0; item < labels.size(); ++item)
    labels(item) = static_cast<double>(grouping_.labels[item] + 1 - first);
  trace.append("group", labels);
}

void GroupedSampler::visit(Archive& archive) {
  hamiltonian_.visit(archive, "cor");
  archive.field("cor", correlation_);
  archive.field("mu", grouping_.mean);
  archive.field("sigma2", grouping_.variance);
  std::vector<double> numbers(grouping_.labels.size() + 1, static_cast<double>(grouping_.groups));
  std::copy(grouping_.labels.begin(), grouping_.labels.end(), numbers.begin());
  archive.field("labels_and_count", numbers);
  grouping_.groups = Archive::as_count("labels_and_count", numbers.back(), prior_->counts.front(),
                                       prior_->counts.back());
  for (Index item = 0; item < length(grouping_.labels); ++item)
    grouping_.labels[item] =
        Archive::as_count("labels_and_count", numbers[item], 0, grouping_.groups - 1);
  normalizer_.visit(archive);
}

void GroupedSampler::restart(const Grouping& grouping, const Matrix& correlation) {
  grouping_ = grouping;
  correlation_ = correlation;
}

PriorFactory grouped_prior(const Kernels& kernels, const GroupedPrior& prior,
                           Normalization normalization) {
  return [&kernels, normalization, shared = std::make_shared<const GroupedPrior>(prior)](
             const Scatter& scatter, Rng& rng) {
    return std::make_unique<GroupedSampler>(kernels, shared, normalization, scatter, rng);
  };
}

}  // namespace corbayes
