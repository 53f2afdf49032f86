#include "graph/elimination.h"

#include <limits>

namespace corbayes {
namespace {

// The graph on the vertices not yet eliminated, with the fill so far.
class Remainder {
 public:
  Remainder(const Graph& graph, const Indices& reserved)
      : graph_(graph), cost_(graph.order(), kStale) {
    for (const Index vertex : reserved) cost_[vertex] = kUnavailable;
  }

  Index cheapest() {
    Index best = 0;
    for (Index vertex = 0; vertex < graph_.order(); ++vertex) {
      if (cost_[vertex] == kStale) cost_[vertex] = unjoined_pairs(vertex);
      if (cost_[vertex] == 0) return vertex;
      if (cost_[vertex] < cost_[best]) best = vertex;
    }
    return best;
  }

  // Joins the vertex's neighbours to one another, and returns them.
  const Indices& remove(Index vertex) {
    cost_[vertex] = kUnavailable;
    graph_.neighbours(vertex, removed_);
    for (Index b = 0; b < length(removed_); ++b) {
      graph_.toggle(vertex, removed_[b]);
      mark_stale(removed_[b]);
      for (Index a = 0; a < b; ++a) {
        if (graph_.has_edge(removed_[a], removed_[b])) continue;
        graph_.toggle(removed_[a], removed_[b]);
        graph_.common_neighbours(removed_[a], removed_[b], near_);
        for (const Index other : near_) mark_stale(other);
      }
    }
    return removed_;
  }

 private:
  static constexpr Index kStale = -1;
  static constexpr Index kUnavailable = std::numeric_limits<Index>::max();

  // Ordered pairs of its neighbours.
  Index unjoined_pairs(Index vertex) {
    graph_.neighbours(vertex, near_);
    Index count = length(near_) * (length(near_) - 1);
    for (const Index other : near_) count -= graph_.common_count(vertex, other);
    return count;
  }

  void mark_stale(Index vertex) {
    if (cost_[vertex] != kUnavailable) cost_[vertex] = kStale;
  }

  Graph graph_;
  Indices cost_, removed_, near_;
};

}  // namespace

Elimination eliminate(const Graph& graph, const Indices& last) {
  Remainder remainder(graph, last);
  const Index first_last = graph.order() - length(last);
  Elimination rows(graph.order());
  for (Index step = 0; step < graph.order(); ++step) {
    EliminatedVertex& row = rows[step];
    row.vertex = step < first_last ? remainder.cheapest() : last[step - first_last];
    for (const Index later : remainder.remove(row.vertex)) {
      (graph.has_edge(row.vertex, later) ? row.neighbours : row.fill).push_back(later);
    }
  }
  return rows;
}

}  // namespace corbayes
