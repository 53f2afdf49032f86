// Hamiltonian steps of the scored columns' margins, in the groups of one owner.
#ifndef CORBAYES_MODELS_RESPONSES_MARGIN_SAMPLER_H_
#define CORBAYES_MODELS_RESPONSES_MARGIN_SAMPLER_H_

#include <vector>

#include "models/responses/margin_posterior.h"
#include "models/responses/response.h"

namespace corbayes {

class MarginSampler {
 public:
  MarginSampler(Tables& tables, FixedEffects& fixed, Index owner, Rng& rng);

  // The margins must hold the latent parts of their scores.
  void update(const Phase& phase, Rng& rng);
  void record(Index group, Trace& trace) const { parameters_[group - owner_].record(trace); }
  // After loading, the scores are those of the middle of each cell.
  void visit(Archive& archive);
  double gradients() const { return hamiltonian_.gradients(); }
  Index size() const { return position_.size(); }

 private:
  void start_near_estimate(const FixedEffects& fixed, Rng& rng);
  void start_near_mode(Rng& rng);

  Tables& tables_;
  Index owner_;
  std::vector<ParameterFamilies> parameters_;  // Of each of the owner's groups.
  MarginPosterior posterior_;
  Vector position_;
  Hamiltonian hamiltonian_;
};

}  // namespace corbayes

#endif  // CORBAYES_MODELS_RESPONSES_MARGIN_SAMPLER_H_
