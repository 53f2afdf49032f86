// A prior on graphs: a weight for each number of edges and for each edge, within hard limits.
#ifndef CORBAYES_GRAPH_GRAPH_PRIOR_H_
#define CORBAYES_GRAPH_GRAPH_PRIOR_H_

#include <optional>
#include <vector>

#include "graph/graph.h"

namespace corbayes {

struct GraphPrior {
  std::vector<double> log_weight;  // Of one graph with 0, 1, ..., p (p - 1) / 2 edges.
  Graph required;
  Graph allowed;  // Holds `required`; the two are equal for a fixed graph.
  Index max_clique;
  Index max_edges;  // At most those of `allowed`.
  // Whether each extreme suits the matrix prior and is within the limits. At least one is, and
  // then single-edge moves join every graph of the support to it.
  bool required_is_supported;
  bool allowed_is_supported;
  Matrix edge_weights = {};  // What each edge adds to the log weight; empty if nothing.
  // Under a block model, each vertex's block, or none if they are learned. Only the searches over
  // all graphs take one, through GraphWeights.
  std::optional<Indices> blocks = std::nullopt;

  double edge_weight(Index j, Index k) const {
    return edge_weights.size() == 0 ? 0 : edge_weights(j, k);
  }
  // Summed over a graph's edges, and over those of a complete set.
  double edge_weight(const Graph& graph) const {
    return edge_weights.size() == 0 ? 0 : edge_weights.cwiseProduct(graph.adjacency()).sum() / 2;
  }
  double edge_weight(const Indices& members) const {
    double total = 0;
    for (Index b = 1; b < length(members); ++b) {
      for (Index a = 0; a < b; ++a) total += edge_weight(members[a], members[b]);
    }
    return total;
  }

  bool is_fixed() const { return required.edge_count() == max_edges; }
  bool is_free(Index j, Index k) const {
    return allowed.has_edge(j, k) && !required.has_edge(j, k);
  }
};

}  // namespace corbayes

#endif  // CORBAYES_GRAPH_GRAPH_PRIOR_H_
