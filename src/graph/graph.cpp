#include "graph/graph.h"

namespace corbayes {
namespace {

std::uint64_t bit(Index vertex) { return std::uint64_t{1} << (vertex % 64); }

Index lowest_member(Index word, std::uint64_t bits) { return word * 64 + __builtin_ctzll(bits); }

}  // namespace

Graph::Graph(Index order)
    : order_(order),
      words_((order + 63) / 64),
      bits_(order * words_),
      common_(words_),
      reached_(words_),
      pending_(words_) {}

Graph Graph::from_adjacency(const Matrix& adjacency) {
  Graph graph(adjacency.rows());
  for (Index k = 1; k < graph.order(); ++k) {
    for (Index j = 0; j < k; ++j) {
      if (adjacency(j, k) != 0) graph.toggle(j, k);
    }
  }
  return graph;
}

Matrix Graph::adjacency() const {
  Matrix result(order_, order_);
  for (Index k = 0; k < order_; ++k) {
    for (Index j = 0; j < order_; ++j) result(j, k) = has_edge(j, k) ? 1 : 0;
  }
  return result;
}

void Graph::toggle(Index j, Index k) {
  edge_count_ += has_edge(j, k) ? -1 : 1;
  bits_[j * words_ + k / 64] ^= bit(k);
  bits_[k * words_ + j / 64] ^= bit(j);
}

void Graph::neighbours(Index j, Indices& out) const { list_members(row(j), out); }

void Graph::common_neighbours(Index j, Index k, Indices& out) {
  find_common(j, k);
  list_members(common_.data(), out);
}

Index Graph::common_count(Index j, Index k) const {
  Index count = 0;
  for (Index w = 0; w < words_; ++w) count += __builtin_popcountll(row(j)[w] & row(k)[w]);
  return count;
}

bool Graph::can_toggle(Index j, Index k, Indices& common) {
  find_common(j, k);
  if (!(has_edge(j, k) ? common_is_complete() : common_separates(j, k))) return false;
  list_members(common_.data(), common);
  return true;
}

bool Graph::has_complete_separator(Index j, Index k) {
  find_common(j, k);
  return common_is_complete() && common_separates(j, k);
}

void Graph::find_common(Index j, Index k) {
  for (Index w = 0; w < words_; ++w) common_[w] = row(j)[w] & row(k)[w];
}

void Graph::list_members(const Word* set, Indices& out) const {
  out.clear();
  for (Index w = 0; w < words_; ++w) {
    for (Word rest = set[w]; rest != 0; rest &= rest - 1) out.push_back(lowest_member(w, rest));
  }
}

bool Graph::common_is_complete() const {
  for (Index w = 0; w < words_; ++w) {
    for (Word rest = common_[w]; rest != 0; rest &= rest - 1) {
      const Index member = lowest_member(w, rest);
      for (Index v = w; v < words_; ++v) {
        const Word later = v == w ? rest & (rest - 1) : common_[v];
        if ((later & ~row(member)[v]) != 0) return false;
      }
    }
  }
  return true;
}

// Floods from j around the common neighbours, and stops on meeting a neighbour of k.
bool Graph::common_separates(Index j, Index k) {
  for (Index w = 0; w < words_; ++w) {
    reached_[w] = row(j)[w];
    pending_[w] = row(j)[w] & ~common_[w];
  }
  reached_[j / 64] |= bit(j);
  for (Index w = 0; w < words_;) {
    if (pending_[w] == 0) {
      ++w;
      continue;
    }
    const Word* next = row(lowest_member(w, pending_[w]));
    pending_[w] &= pending_[w] - 1;
    for (Index v = 0; v < words_; ++v) {
      const Word fresh = next[v] & ~reached_[v];
      if ((fresh & row(k)[v]) != 0) return false;
      reached_[v] |= fresh;
      pending_[v] |= fresh;
    }
    w = 0;
  }
  return true;
}

Graph complete_graph(Index order) { return Graph::from_adjacency(Matrix::Ones(order, order)); }

void visit_graph(Archive& archive, Graph& graph, const std::string& name) {
  Matrix adjacency = graph.adjacency();
  archive.field(name, adjacency);
  if (archive.loading()) graph = Graph::from_adjacency(adjacency);
}

}  // namespace corbayes
