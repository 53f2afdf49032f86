// Short collapsed walks from dispersed starts. If they agree, single toggles suffice.
#ifndef CORBAYES_GRAPH_PILOT_H_
#define CORBAYES_GRAPH_PILOT_H_

#include <vector>

#include "graph/collapsed_walk.h"

namespace corbayes {

// A mode near the complete graph is explored only up to this order, as the cost of a sweep there
// grows with its fifth power.
inline constexpr Index kMostDenseOrder = 50;

class Pilot {
 public:
  // Three walks start at sparse graphs. The fourth starts at a graph as dense as the prior allows,
  // if a mode there could matter and is small enough to explore.
  explicit Pilot(const GraphPrior& prior);

  // One sweep of one walk. Returns its cost.
  double advance(CollapsedWalk& walk, Rng& rng);
  bool finished() const;

  // These describe a finished pilot.
  bool walks_agree() const;
  // The largest gap between two walks in an edge's frequency.
  double disagreement() const;
  bool left_dense_mode_unexplored() const { return unexplored_ != 0; }
  Index least_edges() const { return least_edges_; }
  Index most_edges() const { return most_edges_; }
  // The last graph of a random walk among those that ended nearest to this range of edge counts.
  const ScoredGraph& end_near(Index least, Index most, Rng& rng) const;

  void visit(Archive& archive);

 private:
  void start_walk(Index number, CollapsedWalk& walk, Rng& rng);

  const GraphPrior& prior_;
  GraphLaw law_;
  std::vector<ScoredGraph> walks_;
  Matrix frequencies_;  // A column for each walk, and a row for each pair.
  Index sweeps_ = 0;
  Index least_edges_, most_edges_ = 0;
  Index unexplored_ = 0;
};

// Whether the densest graphs might outweigh a mode to which `sparse` belongs. That mode has far
// more graphs than one near the complete graph, so the latter is ruled out if it scores much lower.
bool dense_mode_may_matter(const GraphPrior& prior, const ScoredGraph& sparse,
                           double complete_score);

}  // namespace corbayes

#endif  // CORBAYES_GRAPH_PILOT_H_
