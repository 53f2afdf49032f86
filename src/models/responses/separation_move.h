// Moves the coefficients of one binary variable, with its latent values integrated out.
//
// Where a covariate all but separates the outcomes, the latent values pin a coefficient that the
// outcomes leave nearly free. This takes a slice step along a random direction, drawn from the
// normal approximation to the variable's own probit regression.
#ifndef CORBAYES_MODELS_RESPONSES_SEPARATION_MOVE_H_
#define CORBAYES_MODELS_RESPONSES_SEPARATION_MOVE_H_

#include "models/responses/latent_levels.h"
#include "models/terms/fixed_effects.h"

namespace corbayes {

class SeparationMove {
 public:
  // For variable j of a group that has its own coefficients, and whose variables each have theirs.
  SeparationMove(Tables& tables, FixedEffects& fixed, Index group, Index j);

  // Whether the outcomes say so much less than the latent values that the move is worth its cost.
  bool is_needed() const { return is_needed_; }
  Index group() const { return group_; }
  void update(const LatentLevels& levels, Rng& rng);
  double cost() const { return 1 + 0.02 * static_cast<double>(tables_[group_].rows()); }

 private:
  void approximate();

  Tables& tables_;
  FixedEffects& fixed_;
  Index group_, j_;
  Matrix root_;  // The Cholesky factor of the approximation's precision.
  bool is_needed_ = false;
};

}  // namespace corbayes

#endif  // CORBAYES_MODELS_RESPONSES_SEPARATION_MOVE_H_
