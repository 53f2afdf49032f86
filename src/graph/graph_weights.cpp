#include "graph/graph_weights.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "math/special.h"

namespace corbayes {

GraphWeights::GraphWeights(const GraphPrior& prior) : prior_(&prior) {
  if (!prior.blocks) return;
  blocks_ = prior.blocks->empty() ? learned_blocks(prior) : given_blocks(prior);
  find_log_odds();
}

void GraphWeights::update(const Graph& graph, const Matrix& gains, Rng& rng) {
  if (!blocks_) return;
  blocks_->update(graph, gains, rng);
  find_log_odds();
}

double GraphWeights::cost() const {
  return blocks_ ? 3 + 0.02 * static_cast<double>(log_odds_.size()) : 0;
}

void GraphWeights::record(Trace& trace) const {
  if (blocks_) blocks_->record(trace);
}

void GraphWeights::visit(Archive& archive) {
  if (!blocks_) return;
  blocks_->visit(archive);
  find_log_odds();
}

// Neighbouring pairs mostly have one probability, and so share a logarithm.
void GraphWeights::find_log_odds() {
  const Index order = prior_->allowed.order();
  log_odds_.resize(order, order);
  double last = 0.5;
  double log_odds = 0;
  for (Index k = 0; k < order; ++k) {
    for (Index j = 0; j <= k; ++j) {
      const double probability = blocks_->probability(j, k);
      if (probability != last) log_odds = std::log(probability / (1 - probability));
      last = probability;
      log_odds_(j, k) = log_odds_(k, j) = log_odds;
    }
  }
}

IndependentGraphs::IndependentGraphs(const GraphPrior& prior)
    : prior_(prior),
      free_pairs_(prior.allowed.edge_count() - prior.required.edge_count()),
      graph_(prior.required),
      weights_(prior) {
  const Index least = prior.required.edge_count();
  size_weights_.resize(prior.max_edges - least + 1);
  for (Index size = 0; size < size_weights_.size(); ++size) {
    size_weights_(size) = prior.log_weight[least + size] -
                          log_gamma(static_cast<double>(size + 1)) -
                          log_gamma(static_cast<double>(free_pairs_ - size + 1));
  }
  size_weights_ = (size_weights_.array() - size_weights_.maxCoeff()).exp();
  double* const first = size_weights_.data();
  std::partial_sum(first, first + size_weights_.size(), first);
}

bool IndependentGraphs::is_possible() const {
  return prior_.edge_weights.size() == 0 && prior_.max_clique >= graph_.order();
}

void IndependentGraphs::begin(Rng& rng) {
  graph_ = prior_.required;
  if (weights_.blocks_) {
    weights_.blocks_->draw_from_prior(rng);
    return;
  }
  const double* const first = size_weights_.data();
  const double* const last = first + size_weights_.size() - 1;
  edges_wanted_ = std::lower_bound(first, last, *last * rng.uniform()) - first;
  pairs_left_ = free_pairs_;
}

// Without blocks, the chance is the one that gives a uniform choice of the edges still wanted.
bool IndependentGraphs::joins(Index j, Index k, Rng& rng) {
  if (!prior_.is_free(j, k)) return graph_.has_edge(j, k);
  const bool is_joined = weights_.blocks_ ? rng.uniform() < weights_.blocks_->probability(j, k)
                                          : rng.below(pairs_left_--) < edges_wanted_;
  if (is_joined) {
    graph_.toggle(j, k);
    --edges_wanted_;
  }
  return is_joined;
}

bool IndependentGraphs::finish(Graph& graph, GraphWeights& weights) {
  if (graph_.edge_count() > prior_.max_edges) return false;
  graph = graph_;
  if (weights_.blocks_) weights_.find_log_odds();
  std::swap(weights, weights_);
  return true;
}

}  // namespace corbayes
