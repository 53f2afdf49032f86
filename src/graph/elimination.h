// The pattern of the Cholesky factor of a matrix that is zero off a graph.
#ifndef CORBAYES_GRAPH_ELIMINATION_H_
#define CORBAYES_GRAPH_ELIMINATION_H_

#include <vector>

#include "graph/graph.h"

namespace corbayes {

// One row of the factor: its vertex, and the later vertices at which it is not zero.
struct EliminatedVertex {
  Index vertex;
  Indices neighbours;  // Joined to it in the graph.
  Indices fill;        // Joined to it only through earlier vertices.
};

using Elimination = std::vector<EliminatedVertex>;

// Takes at each step the vertex that adds the least fill, so a decomposable graph gets none. The
// vertices of `last` come at the end, in their order.
Elimination eliminate(const Graph& graph, const Indices& last);

}  // namespace corbayes

#endif  // CORBAYES_GRAPH_ELIMINATION_H_
