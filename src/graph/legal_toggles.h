// Graph::can_toggle() for all the edges at one vertex k, at about the cost of one.
//
// Take away k and its neighbours, and the graph falls into components. The common neighbours of j
// and k separate them if they are all the neighbours of k that touch the component of j.
#ifndef CORBAYES_GRAPH_LEGAL_TOGGLES_H_
#define CORBAYES_GRAPH_LEGAL_TOGGLES_H_

#include <vector>

#include "graph/graph.h"

namespace corbayes {

class LegalToggles {
 public:
  // Call it again whenever the graph has changed.
  void begin(const Graph& graph, Index k);
  bool allows(Graph& graph, Index j, Indices& common);

 private:
  void flood(const Graph& graph, Index j);

  Index k_ = 0, words_ = 0;
  Indices component_;  // Of each vertex, or -1 until it is needed.
  std::vector<Graph::Word> borders_, reached_;
  Indices pending_;
};

}  // namespace corbayes

#endif  // CORBAYES_GRAPH_LEGAL_TOGGLES_H_
