// Multicanonical sampling (Berg and Neuhaus 1992) takes a chain between the sparse and the dense
// graphs. Latent variables suit the graph
// that they were drawn under, so no jump between the modes is accepted, and no one scatter can
// weigh them.
//
// In warm-up, the chain is dragged through the edge counts, which gives their posterior with the
// latent variables integrated out. It then follows the posterior times exp(w[k]), which has no
// valley. Counting each state with probability exp(-w[k]) leaves a chain on the posterior
// itself, whatever the error in the weights w.
#ifndef CORBAYES_GRAPH_MULTICANONICAL_H_
#define CORBAYES_GRAPH_MULTICANONICAL_H_

#include <optional>
#include <vector>

#include "graph/decomposable_search.h"

namespace corbayes {

class MulticanonicalSearch {
 public:
  // Its estimate runs from `least_edges` to the most that `prior` allows. The prior must outlive
  // it. `update_cost` is that of the whole model, on a sparse graph, for each call of sweep().
  MulticanonicalSearch(const GraphPrior& prior, Index least_edges, double update_cost);

  // One update's sweeps.
  void sweep(DecomposableSearch& search, EdgeEvidence& evidence, int sweeps, Rng& rng);
  // Whether its work of warm-up is done.
  bool ready() const { return !count_posterior_ && approach_ >= kStepsPerApproachedEdge * goal_; }

  // These describe one that is ready.
  const std::vector<double>& log_weight() const { return log_weight_; }
  bool counts(const Graph& graph, Rng& rng) const;
  Index valley() const { return valley_; }

  void visit(Archive& archive);

 private:
  static constexpr Index kStepsPerApproachedEdge = 3;

  void start_estimate();
  void end_estimate(Rng& rng);

  const GraphPrior& prior_;
  Index least_edges_, steps_per_count_;
  std::optional<EdgeCountPosterior> count_posterior_;
  std::vector<double> log_weight_, windowed_;
  // After the estimate, the window brings the chain to a count drawn from its new law.
  Index approach_ = 0, goal_ = 0;
  Index valley_ = 0;
};

}  // namespace corbayes

#endif  // CORBAYES_GRAPH_MULTICANONICAL_H_
