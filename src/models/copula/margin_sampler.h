// Hamiltonian steps of the margins of groups that have the same coefficients.
#ifndef CORBAYES_MODELS_COPULA_MARGIN_SAMPLER_H_
#define CORBAYES_MODELS_COPULA_MARGIN_SAMPLER_H_

#include <vector>

#include "models/copula/margin_posterior.h"

namespace corbayes {

class MarginSampler {
 public:
  MarginSampler(const std::vector<CopulaData>& groups, Rng& rng);

  // Given each group's precision, and the latent scores in its rows.
  void update(const std::vector<const Matrix*>& precisions, Rng& rng, const Phase& phase);
  void visit(Archive& archive);

  CopulaRows& rows(Index group) { return posterior_.rows(group); }
  const CopulaRows& rows(Index group) const { return posterior_.rows(group); }
  Vector coefficients() const { return position_.head(posterior_.coefficient_count()); }

 private:
  void start_near_estimate(Vector coefficients, Rng& rng);
  void start_near_mode(Rng& rng);

  MarginPosterior posterior_;
  Vector position_;
  Hamiltonian hamiltonian_;
};

}  // namespace corbayes

#endif  // CORBAYES_MODELS_COPULA_MARGIN_SAMPLER_H_
