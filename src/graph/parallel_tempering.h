// Non-reversible parallel tempering (Syed et al. 2022) of a collapsed graph posterior.
//
// Replica r has the law exp(b_r (score + w[k]) + a_r h[k] + c_r g[k]) on graphs with k edges. The
// powers b_r fall geometrically from 1 to kHottestPower, and a_r rises from 0 to 1 in proportion.
// Heat alone would send the hot replicas to the counts that have the most graphs; h holds them to
// the cold chain's.
//
// The log of the sum of exp(b score) over the graphs of k edges is convex in b, and its slope is
// their mean score, which is higher by g[k] at b = 1 than at the hottest power. As a parabola, it
// lies below its chord by c_r g[k], with c_r = a_r (b_r - kHottestPower) / 2. Without that term,
// the middle replicas would crowd near the complete graph, where g is zero.
#ifndef CORBAYES_GRAPH_PARALLEL_TEMPERING_H_
#define CORBAYES_GRAPH_PARALLEL_TEMPERING_H_

#include <vector>

#include "graph/collapsed_walk.h"

namespace corbayes {

inline constexpr double kHottestPower = 0.5;

class ParallelTempering {
 public:
  // `cold` is w, `hold` is h, and `score_gap` is g.
  ParallelTempering(std::vector<double> cold, std::vector<double> hold,
                    std::vector<double> score_gap, const ScoredGraph& start);

  // Sweeps each replica, and proposes exchanges to the even or the odd pairs of replicas, in turn.
  void advance(CollapsedWalk& walk, Rng& rng);
  // Chooses the number of replicas from the exchanges refused since it was last chosen.
  void resize();

  Index replicas() const { return length(graphs_); }
  // The cost of one advance(), in the walk's units.
  double cost(const CollapsedWalk& walk) const;
  ScoredGraph& cold_graph() { return graphs_.front(); }
  const GraphLaw& cold_law() const { return laws_.front(); }
  void visit(Archive& archive);

 private:
  void set_replicas(Index count);

  std::vector<double> cold_, hold_, score_gap_;
  std::vector<GraphLaw> laws_;
  std::vector<ScoredGraph> graphs_;
  double rounds_ = 0, refusals_ = 0;
};

}  // namespace corbayes

#endif  // CORBAYES_GRAPH_PARALLEL_TEMPERING_H_
