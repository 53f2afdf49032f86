#include "priors/joint/joint_networks.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "priors/adaptive/adaptive.h"
#include "priors/stored_matrices.h"

namespace corbayes {
namespace {

constexpr int kPooledUpdates = 10;

ColumnLikelihoods group_likelihoods(const JointPrior& prior, bool standardised) {
  ColumnLikelihoods likelihoods;
  for (Index g = 0; g < prior.groups(); ++g) {
    likelihoods.push_back(standardised ? likelihood_of_correlations(prior.order())
                                       : likelihood_with_scales(prior.shape, prior.rates.col(g)));
  }
  return likelihoods;
}

}  // namespace

JointNetworks::JointNetworks(std::shared_ptr<const JointPrior> prior, bool standardised)
    : prior_(std::move(prior)),
      standardised_(standardised),
      state_(*prior_),
      likelihoods_(group_likelihoods(*prior_, standardised)),
      column_(state_, likelihoods_),
      precisions_(prior_->groups(), Matrix::Identity(prior_->order(), prior_->order())) {}

void JointNetworks::update(const std::vector<Scatter>& scatters, Rng& rng, const Phase& phase) {
  if (has_started_ == 0) start(scatters, rng);
  update_hyperparameters(rng, phase);
  for (Index g = 0; g < prior_->groups(); ++g)
    likelihoods_[g]->start_sweep(state_.partials[g], scatters[g]);
  for (Index j = 0; j < prior_->order(); ++j) column_.update(j, rng, phase);
  for (Index k = 1; k < prior_->order(); ++k) {
    for (Index j = 0; j < k; ++j) choose_common_value(j, k, rng);
  }
  for (Index g = 0; g < prior_->groups(); ++g) {
    likelihoods_[g]->finish_sweep(rng);
    find_precision(g);
  }
  const auto count = static_cast<double>(state_.differences);
  const double differing = rng.chi_squared(2 * (1 + count));
  difference_probability_ =
      differing / (differing + rng.chi_squared(2 * (2 + state_.chances_to_differ() - count)));
}

void JointNetworks::update_from_prior(Rng& rng, const Phase& phase) {
  if (draw_joint_prior(state_, rng)) {
    has_started_ = 1;
    read_structure();
    return;
  }
  const Scatter empty{Matrix::Zero(prior_->order(), prior_->order())};
  update(std::vector<Scatter>(prior_->groups(), empty), rng, phase);
}

// Every group starts at a draw of one network for them all, from their pooled correlations.
void JointNetworks::start(const std::vector<Scatter>& scatters, Rng& rng) {
  const Index order = prior_->order();
  Scatter pooled{Matrix::Identity(order, order), 1};
  std::vector<Vector> inverse_sd;
  for (Index g = 0; g < prior_->groups(); ++g) {
    const Scatter& own = scatters[g];
    inverse_sd.emplace_back(
        ((own.n + 2 * prior_->shape) / (own.sum.diagonal() + 2 * prior_->rates.col(g)).array())
            .sqrt());
    pooled.sum += inverse_sd[g].asDiagonal() * own.sum * inverse_sd[g].asDiagonal();
    pooled.n += own.n;
  }
  const AdaptivePrior alone{
      1, Vector::Constant(order, 1e-4), prior_->graphs, prior_->edge_slab, 0, prior_->edge_slab};
  const auto sampler = adaptive_prior(select_kernels(), alone)(pooled, rng);
  for (long update = 0; update < kPooledUpdates; ++update)
    sampler->update(pooled, rng, {update, kPooledUpdates});

  state_.common = -to_correlation(sampler->precision());
  state_.common.diagonal().setZero();
  state_.common.triangularView<Eigen::StrictlyLower>() = state_.common.transpose().eval();
  for (Index g = 0; g < prior_->groups(); ++g) {
    state_.partials[g] = state_.common;
    likelihoods_[g]->scales =
        sampler->precision().diagonal().cwiseSqrt().cwiseProduct(inverse_sd[g]);
  }
  read_structure();
  for (long update = 0; update < kPooledUpdates; ++update)
    update_hyperparameters(rng, {update, kPooledUpdates});
  has_started_ = 1;
}

void JointNetworks::read_structure() {
  state_.graph = Graph::from_adjacency(state_.common);
  state_.differences = 0;
  for (const Matrix& partials : state_.partials)
    state_.differences += (partials.array() != state_.common.array()).count() / 2;
}

// Where no two groups share a value other than zero, any one of those values could be the common
// one, or there could be no common edge. This is a Gibbs step among those readings, which have the
// same likelihood and the same number of parameters.
void JointNetworks::choose_common_value(Index j, Index k, Rng& rng) {
  const double old = state_.common(j, k);
  std::vector<double> values;
  for (const Matrix& partials : state_.partials) {
    if (partials(j, k) != 0) values.push_back(partials(j, k));
  }
  if (values.empty() || (old != 0 && std::count(values.begin(), values.end(), old) != 1)) return;
  const Index other_edges = state_.graph.edge_count() - (old != 0 ? 1 : 0);
  if (other_edges >= prior_->graphs.max_edges) return;

  const Index with_edge = prior_->groups() - 1;
  const auto differences_at = [&](double common) {
    return common != 0 ? with_edge : length(values);
  };
  const Index others = state_.differences - differences_at(old);
  const auto log_weight = [&](double common) {
    double total = 0;
    for (Index added = 0; added < differences_at(common); ++added)
      total += state_.log_difference_odds(others + added);
    for (const double value : values) {
      if (value != common) total += state_.shifts.log_density(value - common);
    }
    if (common == 0) return total;
    return total + state_.edge_slab(j, k).log_density(common) +
           state_.weights.log_odds(j, k, other_edges) +
           static_cast<double>(with_edge) * state_.log_shift_share(j, k);
  };
  std::vector<double> choices = values;
  if (prior_->graphs.is_free(j, k)) choices.push_back(0);
  Vector log_weights(length(choices));
  std::transform(choices.begin(), choices.end(), log_weights.data(), log_weight);
  const double common = choices[rng.choose(log_weights)];
  state_.common(j, k) = state_.common(k, j) = common;
  state_.differences = others + differences_at(common);
  if ((common != 0) != (old != 0)) state_.graph.toggle(j, k);
}

void JointNetworks::update_hyperparameters(Rng& rng, const Phase& phase) {
  WeightedEdges edges;
  std::vector<double> shifts;
  for (Index k = 1; k < prior_->order(); ++k) {
    for (Index j = 0; j < k; ++j) {
      const double common = state_.common(j, k);
      if (common != 0) edges.push_back({j, k, common});
      for (const Matrix& partials : state_.partials) {
        const double own = partials(j, k);
        if (own != 0 && own != common) shifts.push_back(own - common);
      }
    }
  }
  state_.edges.update(state_.weights, edges, rng, phase);
  state_.edges.update_weights(state_.weights, state_.graph, edges, rng);
  if (shifts.empty()) return state_.shifts.draw_parameters(rng);
  const Eigen::Map<const Vector> values(shifts.data(), length(shifts));
  if (phase.adapting()) state_.shifts.walk_parameters(values, rng);
  state_.shifts.update_parameters(values, rng);
}

void JointNetworks::find_precision(Index group) {
  Matrix& precision = precisions_[group];
  precision = -state_.partials[group];
  precision.diagonal().setOnes();
  scale_symmetric(likelihoods_[group]->scales, precision);
}

double JointNetworks::log_det_precision(Index group) const {
  return likelihoods_[group]->log_det_unscaled() + 2 * sum_log(likelihoods_[group]->scales);
}

std::optional<ScaleLaw> JointNetworks::scale_law(Index group) const {
  if (standardised_) return std::nullopt;
  return ScaleLaw{
      Vector::Constant(prior_->order(), 2 * prior_->shape),
      (2 * prior_->rates.col(group).cwiseProduct(precisions_[group].diagonal())).asDiagonal()};
}

void JointNetworks::rescale(Index group, const Vector& factors) {
  likelihoods_[group]->scales.array() *= factors.array();
  find_precision(group);
}

void JointNetworks::record(Index group, Trace& trace) const {
  pack_precision(precisions_[group], Graph::from_adjacency(state_.partials[group]), trace.matrices);
  state_.edges.record(trace);
  trace.append("difference_scale", state_.shifts.scale());
  trace.append("difference_prob", difference_probability_);
  state_.weights.record(trace);
}

double JointNetworks::cost() const {
  const auto order = static_cast<double>(prior_->order());
  const auto groups = static_cast<double>(prior_->groups());
  const double per_column =
      2 * static_cast<double>(state_.graph.edge_count() + state_.differences) / order;
  const double of_jump = 0.15 + 0.015 * per_column + 0.0003 * per_column * per_column;
  const double of_likelihood = (standardised_ ? 2 : 1) * order * (2 + 0.004 * order * order);
  return (groups + 1) * order * order * of_jump + groups * of_likelihood + state_.weights.cost();
}

void JointNetworks::visit(Archive& archive) {
  archive.field("has_started", has_started_);
  archive.field("common_partials", state_.common);
  for (Index g = 0; g < prior_->groups(); ++g) {
    archive.for_group(g, prior_->groups(), [&] {
      archive.field("partials", state_.partials[g]);
      archive.field("precision_scales", likelihoods_[g]->scales);
    });
  }
  state_.edges.visit(archive);
  archive.within("shift_", [&] { state_.shifts.visit(archive); });
  state_.weights.visit(archive);
  column_.visit(archive);
  read_structure();
}

}  // namespace corbayes
