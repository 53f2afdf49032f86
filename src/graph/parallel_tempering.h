// Non-reversible parallel tempering (Syed et al. 2022) of a collapsed graph posterior.
//
// Replica r has the law exp(b_r (score + w[k]) + a_r h[k]) on graphs with k edges. The powers b_r
// fall geometrically from 1 to kHottestPower, and a_r rises from 0 to 1 in proportion. Heat alone
// would send the hot replicas to the counts that have the most graphs; h holds them to the cold
// chain's.
#ifndef CORBAYES_GRAPH_PARALLEL_TEMPERING_H_
#define CORBAYES_GRAPH_PARALLEL_TEMPERING_H_

#include <vector>

#include "graph/collapsed_walk.h"

namespace corbayes {

inline constexpr double kHottestPower = 0.5;

class ParallelTempering {
 public:
  // `cold` is w, and `hold` is h.
  ParallelTempering(std::vector<double> cold, std::vector<double> hold, const ScoredGraph& start);

  // Sweeps each replica, and proposes exchanges to the even or the odd pairs of replicas, in turn.
  void advance(CollapsedWalk& walk, Rng& rng);
  // Chooses the number of replicas from the exchanges refused since it was last chosen.
  void resize();

  Index replicas() const { return length(graphs_); }
  // The sweep_cost() of one advance().
  double cost(const CollapsedWalk& walk) const;
  ScoredGraph& cold_graph() { return graphs_.front(); }
  const GraphLaw& cold_law() const { return laws_.front(); }
  void visit(Archive& archive);

 private:
  void set_replicas(Index count);

  std::vector<double> cold_, hold_;
  std::vector<GraphLaw> laws_;
  std::vector<ScoredGraph> graphs_;
  double rounds_ = 0, refusals_ = 0;
};

}  // namespace corbayes

#endif  // CORBAYES_GRAPH_PARALLEL_TEMPERING_H_
