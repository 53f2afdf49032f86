// The Metropolis rule of the searches that scan a graph's edges in a fixed order.
#ifndef CORBAYES_GRAPH_TOGGLE_ACCEPTANCE_H_
#define CORBAYES_GRAPH_TOGGLE_ACCEPTANCE_H_

#include <algorithm>

#include "math/random.h"

namespace corbayes {

// The chance of a move is exp(-kLeastRefusal) times the usual one, since a fixed scan of certain
// toggles, as under a flat target, would be periodic.
inline bool accept_graph_move(double log_ratio, Rng& rng) {
  constexpr double kLeastRefusal = 0.1;
  return log_ratio > -40 && rng.exponential() > std::max(-log_ratio, 0.0) + kLeastRefusal;
}

}  // namespace corbayes

#endif  // CORBAYES_GRAPH_TOGGLE_ACCEPTANCE_H_
