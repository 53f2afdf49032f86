// How many decomposable graphs of each size a prior allows (Armstrong et al. 2009).
#ifndef CORBAYES_GRAPH_GRAPH_COUNTS_H_
#define CORBAYES_GRAPH_GRAPH_COUNTS_H_

#include <functional>

#include "graph/graph_prior.h"

namespace corbayes {

// Both give the log counts from the required edges to `max_edges`, up to a constant, with minus
// infinity where there is no graph.

// Tries every set of the free edges, so there must be few.
Vector exact_log_graph_counts(const GraphPrior& prior);

// From the estimate of a walk on which all graphs are equally likely. It has a fixed seed, and
// calls `pause` now and then. For at most kMostWalkedOrder vertices.
Vector simulated_log_graph_counts(const GraphPrior& prior, Index sweeps_per_count,
                                  const std::function<void()>& pause);

}  // namespace corbayes

#endif  // CORBAYES_GRAPH_GRAPH_COUNTS_H_
