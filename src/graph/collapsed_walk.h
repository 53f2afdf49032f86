// Moves over decomposable graphs whose matrix is integrated out. A graph's score is then a sum over
// its cliques less one over its separators, and each set's term is computed once and remembered.
#ifndef CORBAYES_GRAPH_COLLAPSED_WALK_H_
#define CORBAYES_GRAPH_COLLAPSED_WALK_H_

#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "graph/graph_prior.h"
#include "math/random.h"

namespace corbayes {

inline constexpr Index kMostWalkedOrder = 128;

// The log marginal likelihood of a complete set of one or more vertices.
using SetScore = std::function<double(const Indices& members)>;

// What an edge adds to the score, among at most 64 vertices. It is for common neighbours so many
// that their sets' scores are expensive, and are seldom needed again.
class EdgeScore {
 public:
  virtual ~EdgeScore() = default;
  // Each result may be rounded by the calls since the last restart, and by no others.
  virtual void restart() = 0;
  // `common` has a bit for each vertex. It is fastest if j and the neighbours change little.
  virtual double of_edge(std::uint64_t common, Index j, Index k, bool present) = 0;
};

struct CollapsedScore {
  SetScore of_set;
  std::shared_ptr<EdgeScore> of_edges = nullptr;  // If there is such a way to the same scores.
};

double graph_score(const Graph& graph, const SetScore& score);

struct ScoredGraph {
  Graph graph;
  double score = 0;
};

void visit_scored(Archive& archive, ScoredGraph& at, const std::string& name);

// The law proportional to exp(power * score + log_weight[edges]) on the graphs of a prior.
struct GraphLaw {
  double power;
  std::vector<double> log_weight;

  double rise(Index edges) const { return log_weight[edges + 1] - log_weight[edges]; }
  double log_density(const ScoredGraph& at) const {
    return power * at.score + log_weight[at.graph.edge_count()];
  }
};

// Over all the legal toggles of a graph, the sums of their conditional probabilities.
struct ToggleRates {
  double additions = 0;
  double deletions = 0;
};

class CollapsedWalk {
 public:
  virtual ~CollapsedWalk() = default;

  // Proposes each legal toggle from both of its ends, and then some transfers of edges.
  virtual void sweep(ScoredGraph& at, const GraphLaw& law, Rng& rng) = 0;
  virtual ToggleRates rates(const Graph& graph, const GraphLaw& law) = 0;
  virtual double score(const Graph& graph) = 0;
  // Roughly the microseconds of a sweep on one core: a count of work that never reads the clock.
  virtual double cost(Index edges) const = 0;
};

// For at most kMostWalkedOrder vertices. `prior` gives the limits, and must outlive the walk.
std::unique_ptr<CollapsedWalk> collapsed_walk(const GraphPrior& prior, CollapsedScore score);

}  // namespace corbayes

#endif  // CORBAYES_GRAPH_COLLAPSED_WALK_H_
