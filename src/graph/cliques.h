// The cliques and separators of a decomposable graph.
#ifndef CORBAYES_GRAPH_CLIQUES_H_
#define CORBAYES_GRAPH_CLIQUES_H_

#include <vector>

#include "graph/graph.h"

namespace corbayes {

// The first `separator` members lie in earlier cliques. Each later member appears here for the
// first time, and the members before it are its parents.
struct Clique {
  Indices members;
  Index separator = 0;

  Index size() const { return length(members); }
};

using Cliques = std::vector<Clique>;

// The maximal cliques of a decomposable graph in a perfect order, by maximum cardinality search
// (Tarjan and Yannakakis 1984).
Cliques perfect_cliques(const Graph& graph);

// Whether perfect_cliques() gave complete sets, which it does only for a decomposable graph.
bool is_clique_sequence(const Graph& graph, const Cliques& cliques);

// Whether some `size` of the `candidates` are all joined, in any graph.
bool has_clique(const Graph& graph, Indices candidates, Index size);

// Adds w w' to `precision`, where w has `weights` on the leading members of `clique`. Summed over
// the standardised regressions of each vertex on its parents, this gives the precision matrix.
void add_regression(const Clique& clique, ConstVectorRef weights, Matrix& precision);

}  // namespace corbayes

#endif  // CORBAYES_GRAPH_CLIQUES_H_
