#include "graph/cliques.h"

#include <algorithm>
#include <iterator>
#include <utility>

namespace corbayes {

Cliques perfect_cliques(const Graph& graph) {
  constexpr Index kVisited = -1;
  Indices visited_neighbours(graph.order(), 0);
  Indices neighbours;
  Cliques cliques;
  for (Index step = 0; step < graph.order(); ++step) {
    const auto best = std::max_element(visited_neighbours.begin(), visited_neighbours.end());
    const Index vertex = best - visited_neighbours.begin();
    // A vertex extends the current clique exactly when it has that many visited neighbours.
    const bool opens_clique = cliques.empty() || *best != cliques.back().size();
    if (opens_clique) {
      cliques.push_back({{}, *best});
      cliques.back().members.reserve(*best + 1);
    }
    graph.neighbours(vertex, neighbours);
    for (const Index neighbour : neighbours) {
      if (visited_neighbours[neighbour] != kVisited) {
        ++visited_neighbours[neighbour];
      } else if (opens_clique) {
        cliques.back().members.push_back(neighbour);
      }
    }
    cliques.back().members.push_back(vertex);
    *best = kVisited;
  }
  return cliques;
}

bool is_clique_sequence(const Graph& graph, const Cliques& cliques) {
  for (const Clique& clique : cliques) {
    for (Index b = 1; b < clique.size(); ++b) {
      for (Index a = 0; a < b; ++a) {
        if (!graph.has_edge(clique.members[a], clique.members[b])) return false;
      }
    }
  }
  return true;
}

bool has_clique(const Graph& graph, Indices candidates, Index size) {
  if (size <= 0) return true;
  while (length(candidates) >= size) {
    const Index vertex = candidates.back();
    candidates.pop_back();
    Indices joined;
    std::copy_if(candidates.begin(), candidates.end(), std::back_inserter(joined),
                 [&](Index other) { return graph.has_edge(vertex, other); });
    if (has_clique(graph, std::move(joined), size - 1)) return true;
  }
  return false;
}

void add_regression(const Clique& clique, ConstVectorRef weights, Matrix& precision) {
  Index leading = 0;
  while (leading < weights.size() && clique.members[leading] == leading) ++leading;
  if (leading == weights.size()) {
    add_outer_small(weights.data(), weights.data(), leading, precision);
    return;
  }
  for (Index b = 0; b < weights.size(); ++b) {
    double* column = &precision(0, clique.members[b]);
    for (Index a = 0; a < weights.size(); ++a) column[clique.members[a]] += weights(a) * weights(b);
  }
}

}  // namespace corbayes
