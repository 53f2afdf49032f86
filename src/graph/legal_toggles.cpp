#include "graph/legal_toggles.h"

namespace corbayes {

void LegalToggles::begin(const Graph& graph, Index k) {
  k_ = k;
  words_ = (graph.order() + 63) / 64;
  component_.assign(graph.order(), -1);
  reached_.assign(graph.row(k), graph.row(k) + words_);
  borders_.clear();
}

bool LegalToggles::allows(Graph& graph, Index j, Indices& common) {
  if (graph.has_edge(j, k_)) return graph.can_toggle(j, k_, common);
  if (component_[j] < 0) flood(graph, j);
  for (Index w = 0; w < words_; ++w) {
    if ((borders_[component_[j] + w] & ~graph.row(j)[w]) != 0) return false;
  }
  graph.common_neighbours(j, k_, common);
  return true;
}

// A component is named by the place of its border, the neighbours of k that touch it.
void LegalToggles::flood(const Graph& graph, Index j) {
  const Index place = length(borders_);
  borders_.resize(place + words_);
  Graph::Word* const touched = &borders_[place];
  touched[j / 64] = Graph::Word{1} << (j % 64);
  for (bool growing = true; growing;) {
    growing = false;
    for (Index w = 0; w < words_; ++w) {
      Graph::Word fresh = touched[w] & ~reached_[w];
      reached_[w] |= fresh;
      growing = growing || fresh != 0;
      for (pending_.clear(); fresh != 0; fresh &= fresh - 1) {
        pending_.push_back(64 * w + __builtin_ctzll(fresh));
        component_[pending_.back()] = place;
      }
      for (Index v = 0; v < words_ && !pending_.empty(); ++v) {
        Graph::Word near = 0;
        for (const Index vertex : pending_) near |= graph.row(vertex)[v];
        touched[v] |= near;
      }
    }
  }
  for (Index w = 0; w < words_; ++w) touched[w] &= graph.row(k_)[w];
}

}  // namespace corbayes
