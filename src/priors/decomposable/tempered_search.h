// The search over decomposable graphs that the HCIW, HCW and HIW samplers share.
//
// Beside the chain's own graph, parallel tempering of collapsed graphs may run on a reference
// scatter that was frozen in warm-up. The chain proposes to exchange its graph for the cold
// chain's, under the exact posterior given the current scatter. The cold chain's law depends on
// nothing that the model updates, so the exchange is valid in every model, however rough the
// collapsed score is. Where much is latent, the chain also crosses between the modes by itself; see
// multicanonical.h.
#ifndef CORBAYES_PRIORS_DECOMPOSABLE_TEMPERED_SEARCH_H_
#define CORBAYES_PRIORS_DECOMPOSABLE_TEMPERED_SEARCH_H_

#include <functional>
#include <memory>
#include <optional>

#include "graph/multicanonical.h"
#include "graph/survey.h"
#include "priors/decomposable/scatter_mean.h"

namespace corbayes {

// What a matrix prior and the current scatter say about a change of the whole graph.
class GraphJump {
 public:
  virtual ~GraphJump() = default;
  // Draws any parameters that `to` needs, and returns the log Metropolis-Hastings ratio without the
  // graph prior. NaN refuses the move.
  virtual double log_ratio(const Graph& from, const Graph& to, Rng& rng) = 0;
  // Adopts the parameters last drawn.
  virtual void take() {}
};

class TemperedSearch {
 public:
  // Gives the collapsed score for a reference scatter.
  using Collapse = std::function<CollapsedScore(const Scatter&)>;

  // `sweeps` is the most sweeps of single toggles in an update.
  TemperedSearch(const GraphPrior& prior, Collapse collapse, int sweeps, Rng& rng);
  // Its parts refer to one another.
  TemperedSearch(const TemperedSearch&) = delete;
  TemperedSearch& operator=(const TemperedSearch&) = delete;

  const Graph& graph() const { return search_.graph(); }
  bool is_fixed() const { return search_.is_fixed(); }
  void update(const Scatter& scatter, EdgeEvidence& evidence, GraphJump& jump, Rng& rng,
              const Phase& phase);
  void update_from_prior(Rng& rng);
  // The work of an update, as MatrixSampler::cost() counts it, and that of a matrix on the graph.
  // Each edge of the matrix costs `edge_weight` times as much as that of a correlation matrix.
  double cost() const;
  double matrix_cost(double edge_weight) const;
  void visit(Archive& archive);

 private:
  // Warm-up goes through these in order, and skips what the problem does not need.
  static constexpr Index kSettled = 0, kMulticanonical = 1, kAveraging = 2, kSurveying = 3,
                         kTrying = 4;

  void sweep(EdgeEvidence& evidence, Rng& rng);
  void exchange(GraphJump& jump, Rng& rng);
  void start_learning(const Phase& phase);
  void learn(GraphJump& jump, Rng& rng);
  bool dense_graphs_matter(double bonus) const;
  void start_survey();
  void end_survey(GraphJump& jump, Rng& rng);
  void choose_sweeps(double wanted);
  void judge_tempering();
  int sweeps_in_update() const;
  CollapsedScore collapsed_score(const Scatter& scatter) const;
  CollapsedWalk& walk();

  DecomposableSearch search_;
  Collapse collapse_;
  int sweeps_;
  Index spared_sweeps_ = 0;  // Of those, what the last survey found needless.
  ScatterMean scatters_;
  Scatter reference_;
  std::unique_ptr<CollapsedWalk> walk_;  // On `reference_`.
  std::optional<MulticanonicalSearch> multicanonical_;
  std::optional<Survey> survey_;
  std::optional<ParallelTempering> tempering_;
  Index stage_ = kSettled;
  double warmups_ = 0, last_warmup_ = 0;  // How many it has learnt in, and the end of the last.
  double proposals_ = 0, accepted_ = 0;   // Of exchanges with the cold chain.
  // For the diagnostics: whether the sparse and the dense graphs were weighed, and Modes::valley.
  double weighed_ = 0, valley_ = 0;
};

}  // namespace corbayes

#endif  // CORBAYES_PRIORS_DECOMPOSABLE_TEMPERED_SEARCH_H_
