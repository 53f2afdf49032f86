// What the posterior of the number of edges says of a graph posterior's modes.
#ifndef CORBAYES_GRAPH_MODES_H_
#define CORBAYES_GRAPH_MODES_H_

#include "graph/edge_count_posterior.h"

namespace corbayes {

struct Modes {
  // The counts outside have no mass to speak of, even allowing for the estimate's error.
  CountRange range;
  // Over that range: the log probabilities, with each valley raised to the height of its lower
  // side.
  Vector flattened;
  // What the flattening added, and how much of that may be the estimate's error.
  Vector added_weight, added_weight_error;
  // The count at the bottom of the deepest valley, if both its sides may have a share that would
  // show in the results; otherwise zero.
  Index valley = 0;
};

Modes find_modes(const EdgeCountPosterior& count_posterior);

}  // namespace corbayes

#endif  // CORBAYES_GRAPH_MODES_H_
