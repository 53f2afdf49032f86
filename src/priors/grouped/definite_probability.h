// The probability that R is positive definite under a grouped prior without its constraint. It is
// far too small to count directly, so it is found as a product over the leading blocks: a chain on
// the constrained prior of m variables estimates the chance that one more keeps R positive
// definite.
#ifndef CORBAYES_PRIORS_GROUPED_DEFINITE_PROBABILITY_H_
#define CORBAYES_PRIORS_GROUPED_DEFINITE_PROBABILITY_H_

#include "priors/grouped/grouped.h"

namespace corbayes {

class DefiniteProbability {
 public:
  // The prior has one number of groups, and equal membership probabilities.
  DefiniteProbability(const Kernels& kernels, const GroupedPrior& prior, Rng& rng);

  // Adds a variable, and returns the estimates of its chance from ten batches of `sweeps`.
  Vector extend(Index sweeps, Rng& rng);

 private:
  bool try_variable(const GroupedSampler& sampler, Rng& rng);

  const Kernels& kernels_;
  std::shared_ptr<const GroupedPrior> prior_;
  Grouping grouping_;  // With the matrix, the last extension that was positive definite.
  Matrix correlation_;
};

}  // namespace corbayes

#endif  // CORBAYES_PRIORS_GROUPED_DEFINITE_PROBABILITY_H_
