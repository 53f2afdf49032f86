#include "graph/legal_toggles.h"

namespace corbayes {
namespace {

Graph::Word vertex_bit(Index j) { return Graph::Word{1} << (j % 64); }

bool holds(const std::vector<Graph::Word>& set, Index j) {
  return (set[j / 64] & vertex_bit(j)) != 0;
}

}  // namespace

void LegalToggles::forget_components(const Graph& graph) {
  words_ = (graph.order() + 63) / 64;
  reached_.assign(words_, 0);
  components_.resize(graph.order());
  border_places_.resize(graph.order());
}

void LegalToggles::begin(const Graph& graph, Index k) {
  k_ = k;
  graph.neighbours(k, pending_);
  shell_.resize(words_);
  shell_reached_.resize(words_);
  for (Index w = 0; w < words_; ++w) {
    Graph::Word near = 0;
    for (const Index vertex : pending_) near |= graph.row(vertex)[w];
    shell_[w] = near & ~graph.row(k)[w] & ~(w == k / 64 ? vertex_bit(k) : 0);
    shell_reached_[w] = ~shell_[w];
  }
  borders_.clear();
  if (holds(reached_, k)) return;
  spare_.assign(words_, 0);
  flood(graph, k, reached_, components_, k, spare_.data());
}

bool LegalToggles::allows(Graph& graph, Index j, Indices& common) {
  if (!holds(shell_, j)) {
    if (graph.has_edge(k_, j)) return graph.can_toggle(j, k_, common);
    common.clear();
    return !holds(reached_, j) || components_[j] != components_[k_];
  }
  if (!holds(shell_reached_, j)) {
    const Index place = length(borders_);
    borders_.resize(place + words_);
    flood(graph, j, shell_reached_, border_places_, place, &borders_[place]);
  }
  for (Index w = 0; w < words_; ++w) {
    if ((borders_[border_places_[j] + w] & graph.row(k_)[w] & ~graph.row(j)[w]) != 0) return false;
  }
  graph.common_neighbours(j, k_, common);
  return true;
}

void LegalToggles::flood(const Graph& graph, Index j, Words& reached, Indices& labels, Index label,
                         Graph::Word* touched) {
  touched[j / 64] = vertex_bit(j);
  for (bool growing = true; growing;) {
    growing = false;
    for (Index w = 0; w < words_; ++w) {
      Graph::Word fresh = touched[w] & ~reached[w];
      if (fresh == 0) continue;
      reached[w] |= fresh;
      growing = true;
      for (; fresh != 0; fresh &= fresh - 1) {
        const Index vertex = 64 * w + __builtin_ctzll(fresh);
        labels[vertex] = label;
        for (Index v = 0; v < words_; ++v) touched[v] |= graph.row(vertex)[v];
      }
    }
  }
}

}  // namespace corbayes
