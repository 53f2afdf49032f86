// A hidden Markov chain of regimes. The first day's is uniform. Each row of the transition matrix
// is Dirichlet, with the weight `stay` on its own regime and the weight `leave` shared among the
// rest.
#ifndef CORBAYES_MODELS_SCALES_VOLATILITY_REGIMES_H_
#define CORBAYES_MODELS_SCALES_VOLATILITY_REGIMES_H_

#include "math/random.h"
#include "state/archive.h"

namespace corbayes {

struct RegimePrior {
  Index count;
  double stay, leave;
};

class Regimes {
 public:
  // Starts with the days ranked by a moving average of `stress`, in equal shares.
  Regimes(const RegimePrior& prior, const Vector& stress);

  Index count() const { return prior_.count; }
  const Indices& labels() const { return labels_; }
  const Matrix& transitions() const { return transitions_; }
  // Given each day's log likelihood in each regime, up to a constant for the day.
  void update(const Matrix& log_likelihoods, Rng& rng);
  void visit(Archive& archive);

 private:
  void update_transitions(Rng& rng);

  RegimePrior prior_;
  Indices labels_;
  Matrix transitions_, filtered_;
};

}  // namespace corbayes

#endif  // CORBAYES_MODELS_SCALES_VOLATILITY_REGIMES_H_
