// Metropolis-Hastings moves over the decomposable graphs that a graph prior supports.
#ifndef CORBAYES_GRAPH_DECOMPOSABLE_SEARCH_H_
#define CORBAYES_GRAPH_DECOMPOSABLE_SEARCH_H_

#include <optional>

#include "graph/edge_count_posterior.h"
#include "graph/graph_prior.h"
#include "graph/legal_toggles.h"
#include "math/random.h"
#include "state/archive.h"

namespace corbayes {

// What a matrix prior and the data say about one edge. With N the common neighbours of j and k
// and f the prior times the likelihood on a complete set, the odds of the edge are
// f(N + j + k) f(N) / (f(N + j) f(N + k)), over the density of any parameter proposed with it.
// NaN refuses the move.
class EdgeEvidence {
 public:
  virtual ~EdgeEvidence() = default;
  // For an absent edge this draws the edge's parameter, which has no effect until it is added.
  virtual double log_odds(Index j, Index k, const Indices& common, bool present, Rng& rng) = 0;
  // A cheap guess at the log odds of an edge whose ends have no common neighbour, with its
  // parameter integrated out. It must not depend on the graph or on any parameter that a toggle
  // draws.
  virtual std::optional<double> rough_log_odds(Index /*j*/, Index /*k*/) const {
    return std::nullopt;
  }
  virtual void added(Index /*j*/, Index /*k*/) {}
};

// A supported graph with about `edges` edges, by random legal toggles from the prior's simplest
// one.
Graph random_graph(const GraphPrior& prior, Index edges, Rng& rng);
// One with at most two free edges for each vertex.
Graph random_sparse_graph(const GraphPrior& prior, Rng& rng);

class DecomposableSearch {
 public:
  // Starts from a random sparse graph, so that chains are dispersed.
  DecomposableSearch(GraphPrior prior, Rng& rng);

  const Graph& graph() const { return graph_; }
  const GraphPrior& prior() const { return prior_; }
  // The graph must be one that the prior supports.
  void set_graph(const Graph& graph) { graph_ = graph; }
  bool is_fixed() const { return prior_.is_fixed(); }

  // Proposes to toggle each free edge once.
  void sweep(EdgeEvidence& evidence, Rng& rng) { sweep(evidence, prior_.log_weight, nullptr, rng); }
  // The same under other weights on the edge counts. Any `count_posterior` gets the rates under its
  // levelled weights.
  void sweep(EdgeEvidence& evidence, const std::vector<double>& log_weight,
             EdgeCountPosterior* count_posterior, Rng& rng);
  // A transition that leaves the graph prior itself invariant.
  void sweep_prior(Rng& rng);
  void visit(Archive& archive) { visit_graph(archive, graph_); }

 private:
  double log_prior(const Graph& graph) const;

  GraphPrior prior_;
  Graph graph_;
  LegalToggles toggles_;
  Indices common_;
};

}  // namespace corbayes

#endif  // CORBAYES_GRAPH_DECOMPOSABLE_SEARCH_H_
