// An undirected graph as rows of bits, with the local tests that keep it decomposable.
#ifndef CORBAYES_GRAPH_GRAPH_H_
#define CORBAYES_GRAPH_GRAPH_H_

#include <cstdint>
#include <string>
#include <vector>

#include "math/linalg.h"
#include "state/archive.h"

namespace corbayes {

class Graph {
 public:
  using Word = std::uint64_t;

  explicit Graph(Index order);
  // The edges are the non-zero entries above the diagonal.
  static Graph from_adjacency(const Matrix& adjacency);
  Matrix adjacency() const;

  Index order() const { return order_; }
  Index edge_count() const { return edge_count_; }
  // The neighbours of j, 64 to a word.
  const Word* row(Index j) const { return &bits_[j * words_]; }
  bool operator==(const Graph& other) const { return bits_ == other.bits_; }
  bool has_edge(Index j, Index k) const { return ((row(j)[k / 64] >> (k % 64)) & 1U) != 0; }
  void toggle(Index j, Index k);
  void neighbours(Index j, Indices& out) const;
  void common_neighbours(Index j, Index k, Indices& out);
  Index common_count(Index j, Index k) const;

  // Whether a decomposable graph stays so when edge (j, k) is toggled. If so, `common` is set to
  // the common neighbours N of j and k. Deleting is legal when N is complete, and adding when N
  // separates j from k (Frydenberg and Lauritzen 1989; Giudici and Green 1999).
  bool can_toggle(Index j, Index k, Indices& common);
  // Whether the common neighbours of j and k, which are not joined, are complete and separate them.
  bool has_complete_separator(Index j, Index k);

 private:
  void find_common(Index j, Index k);
  void list_members(const Word* set, Indices& out) const;
  bool common_is_complete() const;
  bool common_separates(Index j, Index k);

  Index order_;
  Index words_;
  Index edge_count_ = 0;
  std::vector<Word> bits_;
  std::vector<Word> common_, reached_, pending_;  // Workspace of can_toggle().
};

Graph complete_graph(Index order);

void visit_graph(Archive& archive, Graph& graph, const std::string& name = "graph");

}  // namespace corbayes

#endif  // CORBAYES_GRAPH_GRAPH_H_
