// Graph::can_toggle() for all the edges at one vertex k, at about the cost of one.
//
// An edge may join j to k if their common neighbours separate them. Without any, the two must be in
// different components. Otherwise j is in the shell at distance two from k, and in a decomposable
// graph so is any shortest way round the common neighbours. They then separate the two if they are
// all the neighbours of k that touch the component of j in that shell.
#ifndef CORBAYES_GRAPH_LEGAL_TOGGLES_H_
#define CORBAYES_GRAPH_LEGAL_TOGGLES_H_

#include <vector>

#include "graph/graph.h"

namespace corbayes {

class LegalToggles {
 public:
  // Call this for a new graph, and after any toggle of an edge that has no common neighbour.
  void forget_components(const Graph& graph);
  // Call this after any toggle too.
  void begin(const Graph& graph, Index k);
  bool allows(Graph& graph, Index j, Indices& common);

 private:
  using Words = std::vector<Graph::Word>;

  // Labels and reaches all that j leads to among the vertices not yet reached, and leaves their
  // neighbours in `touched`.
  void flood(const Graph& graph, Index j, Words& reached, Indices& labels, Index label,
             Graph::Word* touched);

  Index k_ = 0, words_ = 0;
  Words shell_, shell_reached_, reached_, borders_, spare_;
  // Of each vertex that has been reached: the place of its border, and its component.
  Indices border_places_, components_;
  Indices pending_;
};

}  // namespace corbayes

#endif  // CORBAYES_GRAPH_LEGAL_TOGGLES_H_
