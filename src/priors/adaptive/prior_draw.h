// Independent draws from the prior of adaptive.h, by rejection.
#ifndef CORBAYES_PRIORS_ADAPTIVE_PRIOR_DRAW_H_
#define CORBAYES_PRIORS_ADAPTIVE_PRIOR_DRAW_H_

#include <optional>

#include "priors/adaptive/adaptive.h"
#include "priors/adaptive/edge_slabs.h"
#include "priors/adaptive/factors.h"

namespace corbayes {

struct AdaptiveDraw {
  EdgeSlabs edges;
  Factors factors;
  Matrix precision;  // The joint one, with a unit diagonal.
};

class AdaptiveRejection {
 public:
  // `prior` must outlive this.
  explicit AdaptiveRejection(const AdaptivePrior& prior) : prior_(prior), graphs_(prior.graphs) {}

  // Nothing if many proposals fail, or if the graph prior has no independent draws. Otherwise
  // `graph` and `weights` are replaced too.
  std::optional<AdaptiveDraw> draw(Graph& graph, GraphWeights& weights, Rng& rng);

 private:
  bool propose(AdaptiveDraw& draw, Rng& rng);

  const AdaptivePrior& prior_;
  IndependentGraphs graphs_;
  Matrix root_;
};

// Adds column j to the Cholesky factor `root` of a matrix with a unit diagonal, given the entries
// `above` that. Says whether the matrix is positive definite so far.
bool extend_root(Matrix& root, Index j, ConstVectorRef above);

}  // namespace corbayes

#endif  // CORBAYES_PRIORS_ADAPTIVE_PRIOR_DRAW_H_
