#include "graph/decomposable_search.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace corbayes {
namespace {

// No move is certain: a fixed scan of certain toggles, as under a flat target, would be periodic.
constexpr double kMostAcceptance = 0.9;

bool accept(double log_ratio, Rng& rng) {
  if (std::isnan(log_ratio)) return false;
  return rng.uniform() < kMostAcceptance * std::exp(std::min(0.0, log_ratio));
}

class NoEvidence final : public EdgeEvidence {
 public:
  double log_odds(Index, Index, const Indices&, bool, Rng&) override { return 0; }
};

}  // namespace

DecomposableSearch::DecomposableSearch(GraphPrior prior, Rng& rng)
    : prior_(std::move(prior)),
      graph_(prior_.required_is_supported ? prior_.required : prior_.allowed) {
  if (is_fixed()) return;
  const Index order = graph_.order();
  const Index free_count = prior_.allowed.edge_count() - prior_.required.edge_count();
  const Index wanted =
      prior_.required.edge_count() + rng.below(std::min(2 * order, free_count) + 1);
  for (Index tries = 0; tries < 50 * order * order && graph_.edge_count() != wanted; ++tries) {
    const Index j = rng.below(order);
    const Index k = rng.below(order);
    const bool helps = graph_.has_edge(j, k) == (graph_.edge_count() > wanted);
    if (helps && is_legal(j, k)) graph_.toggle(j, k);
  }
}

void DecomposableSearch::sweep(EdgeEvidence& evidence, Rng& rng) {
  if (is_fixed()) return;
  for (Index k = 1; k < graph_.order(); ++k) {
    for (Index j = 0; j < k; ++j) {
      if (!is_legal(j, k)) continue;
      const bool present = graph_.has_edge(j, k);
      const Index count = graph_.edge_count();
      const double log_odds = evidence.log_odds(j, k, common_, present, rng);
      const double log_ratio = present ? log_prior_ratio(count, count - 1) - log_odds
                                       : log_prior_ratio(count, count + 1) + log_odds;
      if (!accept(log_ratio, rng)) continue;
      graph_.toggle(j, k);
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
  if (accept(log_prior_ratio(count, other.edge_count()), rng)) graph_ = other;
}

// Leaves the common neighbours in `common_`. A new edge makes one new clique, of them, j and k.
bool DecomposableSearch::is_legal(Index j, Index k) {
  return prior_.is_free(j, k) && graph_.can_toggle(j, k, common_) &&
         length(common_) + 2 <= prior_.max_clique;
}

double DecomposableSearch::log_prior_ratio(Index from_count, Index to_count) const {
  return prior_.log_weight[to_count] - prior_.log_weight[from_count];
}

}  // namespace corbayes
