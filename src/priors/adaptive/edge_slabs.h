// The slabs of a graph's edges. Where blocks are learned, an edge between two blocks is a draw from
// the slab times a ratio below one. So the sizes of the edges tell of the blocks too, which matters
// most where the data are so many that nearly every pair is joined.
#ifndef CORBAYES_PRIORS_ADAPTIVE_EDGE_SLABS_H_
#define CORBAYES_PRIORS_ADAPTIVE_EDGE_SLABS_H_

#include <vector>

#include "graph/graph_weights.h"
#include "priors/adaptive/slab.h"
#include "state/phase.h"

namespace corbayes {

struct WeightedEdge {
  Index j, k;
  double partial;
};

using WeightedEdges = std::vector<WeightedEdge>;

class EdgeSlabs {
 public:
  explicit EdgeSlabs(const SlabHyperprior& prior);

  const Slab& within() const { return within_; }
  void set_within(const Slab& slab);
  // Both are for the pair j and k, given the blocks of `weights`.
  double factor(const GraphWeights& weights, Index j, Index k) const {
    return ratio_shape_ && weights.separates(j, k) ? ratio_ : 1;
  }
  const Slab& of(const GraphWeights& weights, Index j, Index k) const {
    return ratio_shape_ && weights.separates(j, k) ? between_ : within_;
  }
  // Each partial correlation over its factor.
  Vector slab_values(const GraphWeights& weights, const WeightedEdges& edges) const;

  // These move the hyperparameters, and the graph prior's parameters, given the edges.
  void update(const GraphWeights& weights, const WeightedEdges& edges, Rng& rng,
              const Phase& phase);
  void update_weights(GraphWeights& weights, const Graph& graph, const WeightedEdges& edges,
                      Rng& rng) const;

  void draw_parameters(Rng& rng);
  void record(Trace& trace) const;
  void visit(Archive& archive);

 private:
  void move_ratio(const GraphWeights& weights, const WeightedEdges& edges, Rng& rng);

  bool learns_scale_;
  std::optional<double> ratio_shape_;
  double ratio_ = 1;
  Slab within_, between_;
};

}  // namespace corbayes

#endif  // CORBAYES_PRIORS_ADAPTIVE_EDGE_SLABS_H_
