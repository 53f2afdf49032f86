// Independent draws from the prior of adaptive.h, by rejection.
#ifndef CORBAYES_PRIORS_ADAPTIVE_PRIOR_DRAW_H_
#define CORBAYES_PRIORS_ADAPTIVE_PRIOR_DRAW_H_

#include <optional>

#include "priors/adaptive/adaptive.h"
#include "priors/adaptive/factors.h"

namespace corbayes {

struct AdaptiveDraw {
  Graph graph;
  Slab edges;
  Factors factors;
  Matrix precision;  // The joint one, with a unit diagonal.
};

class AdaptiveRejection {
 public:
  // `prior` must outlive this.
  explicit AdaptiveRejection(const AdaptivePrior& prior);

  // Nothing if many proposals fail, or if the graph prior weighs more than the number of edges.
  std::optional<AdaptiveDraw> draw(Rng& rng);

 private:
  bool propose(AdaptiveDraw& draw, Rng& rng);
  bool extend_root(const Matrix& precision, Index j);

  const AdaptivePrior& prior_;
  Index free_pairs_;
  Vector size_weights_;  // Cumulative, by the number of free edges.
  Matrix root_;
};

}  // namespace corbayes

#endif  // CORBAYES_PRIORS_ADAPTIVE_PRIOR_DRAW_H_
