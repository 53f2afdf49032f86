#include "graph/decomposable_search.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "graph/toggle_acceptance.h"

namespace corbayes {
namespace {

// The log chance of proposing a toggle that is guessed to have these log odds. It errs on the side
// of proposing.
double log_chance_of_proposing(double log_odds) { return std::min(0.0, 0.4 + 0.75 * log_odds); }

class NoEvidence final : public EdgeEvidence {
 public:
  double log_odds(Index, Index, const Indices&, bool, Rng&) override { return 0; }
};

// `keeps_decomposable()` leaves the common neighbours in `common`. A new edge makes one new clique,
// of them, j and k.
template <typename Test>
bool is_legal(const GraphPrior& prior, const Graph& graph, Index j, Index k, const Indices& common,
              Test keeps_decomposable) {
  return prior.is_free(j, k) && (graph.edge_count() < prior.max_edges || graph.has_edge(j, k)) &&
         keeps_decomposable() && length(common) + 2 <= prior.max_clique;
}

}  // namespace

Graph random_graph(const GraphPrior& prior, Index edges, Rng& rng) {
  const bool whole = prior.allowed_is_supported && edges >= prior.max_edges;
  Graph graph = prior.required_is_supported && !whole ? prior.required : prior.allowed;
  const Index order = graph.order();
  Indices common;
  for (Index tries = 0; tries < 50 * order * order && graph.edge_count() != edges; ++tries) {
    const Index j = rng.below(order);
    const Index k = rng.below(order);
    const bool helps = graph.has_edge(j, k) == (graph.edge_count() > edges);
    const auto test = [&] { return graph.can_toggle(j, k, common); };
    if (helps && is_legal(prior, graph, j, k, common, test)) graph.toggle(j, k);
  }
  return graph;
}

Graph random_sparse_graph(const GraphPrior& prior, Rng& rng) {
  if (prior.is_fixed()) return prior.required;
  const Index least = prior.required.edge_count();
  const Index most_free = std::min(2 * prior.required.order(), prior.max_edges - least);
  return random_graph(prior, least + rng.below(most_free + 1), rng);
}

DecomposableSearch::DecomposableSearch(GraphPrior prior, Rng& rng)
    : prior_(std::move(prior)), graph_(random_sparse_graph(prior_, rng)) {}

void DecomposableSearch::sweep(EdgeEvidence& evidence, const std::vector<double>& log_weight,
                               EdgeCountPosterior* count_posterior, Rng& rng) {
  if (is_fixed()) return;
  toggles_.forget_components(graph_);
  for (Index k = 1; k < graph_.order(); ++k) {
    toggles_.begin(graph_, k);
    for (Index j = 0; j < k; ++j) {
      const Index count = graph_.edge_count();
      const auto test = [&] { return toggles_.allows(graph_, j, common_); };
      if (!is_legal(prior_, graph_, j, k, common_, test)) {
        if (count_posterior != nullptr) count_posterior->tally(count, {});
        continue;
      }
      const bool present = graph_.has_edge(j, k);
      const Index next = present ? count - 1 : count + 1;
      const double of_size = log_weight[next] - log_weight[count];
      // Most toggles between unrelated variables are hopeless, and are never proposed.
      double log_proposal_ratio = 0;
      if (common_.empty() && count_posterior == nullptr) {
        if (const std::optional<double> rough = evidence.rough_log_odds(j, k)) {
          const double guess = of_size + (present ? -1 : 1) * (*rough + prior_.edge_weight(j, k));
          if (!(log_chance_of_proposing(guess) + rng.exponential() > 0)) continue;
          log_proposal_ratio = log_chance_of_proposing(-guess) - log_chance_of_proposing(guess);
        }
      }
      const double log_odds =
          evidence.log_odds(j, k, common_, present, rng) + prior_.edge_weight(j, k);
      const double gain = present ? -log_odds : log_odds;
      if (count_posterior != nullptr) {
        const double rise = count_posterior->levelled()[next] - count_posterior->levelled()[count];
        const double rate = std::isnan(gain) ? 0 : 1 / (1 + std::exp(-gain - rise));
        count_posterior->tally(count, {present ? 0 : rate, present ? rate : 0});
      }
      if (!accept_graph_move(of_size + gain + log_proposal_ratio, rng)) continue;
      graph_.toggle(j, k);
      if (common_.empty()) toggles_.forget_components(graph_);
      toggles_.begin(graph_, k);
      if (!present) evidence.added(j, k);
    }
  }
}

// Few graphs of middling size are decomposable, so a prior may have one mode at each extreme with
// no traffic between them. A direct exchange of the extremes joins the two.
void DecomposableSearch::sweep_prior(Rng& rng) {
  NoEvidence none;
  sweep(none, rng);
  if (!prior_.required_is_supported || !prior_.allowed_is_supported) return;
  const Index count = graph_.edge_count();
  const bool at_least = count == prior_.required.edge_count();
  if (!at_least && count != prior_.allowed.edge_count()) return;
  const Graph& other = at_least ? prior_.allowed : prior_.required;
  if (accept_graph_move(log_prior(other) - log_prior(graph_), rng)) graph_ = other;
}

double DecomposableSearch::log_prior(const Graph& graph) const {
  return prior_.log_weight[graph.edge_count()] + prior_.edge_weight(graph);
}

}  // namespace corbayes
