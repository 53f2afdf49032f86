// What the closed-form ratio of G-Wishart constants leaves out.
//
// That ratio is about the root of delta + d - 1/2, for the d paths of two edges between a pair. The
// true one has d + x, where x is near the prior mean of the squared canonical correlations between
// the pair's other neighbours. This approximates x by weighing the paths of three to five edges.
#ifndef CORBAYES_PRIORS_WISHART_LONG_PATHS_H_
#define CORBAYES_PRIORS_WISHART_LONG_PATHS_H_

#include "graph/graph.h"

namespace corbayes {

// In the order of data-raw/long-paths.R, which fits them.
struct PathWeights {
  double edge_base, edge_by_common;
  double near_base, near_by_far;
  double far_base, far_by_near, far_by_far;
  double three, four, five;
  double offset;
};

struct LongPaths {
  PathWeights weights;
  // What the graph prior's weights already allow for: the mea bias of an edge, by the number of
  // edges in the graph.
  Vector allowed_for;
};

// For each pair, the log of the true ratio over the closed form, under a diagonal scale.
Matrix long_path_bias(const Graph& graph, double delta, const PathWeights& weights);

}  // namespace corbayes

#endif  // CORBAYES_PRIORS_WISHART_LONG_PATHS_H_
