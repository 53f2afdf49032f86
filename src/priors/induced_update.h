// A prior on a covariance induces one on its correlations. Where a model has no scales, the
// covariance stays the state, and the likelihood sees only its correlation matrix.
#ifndef CORBAYES_PRIORS_INDUCED_UPDATE_H_
#define CORBAYES_PRIORS_INDUCED_UPDATE_H_

#include "priors/matrix_sampler.h"

namespace corbayes {

// A second interface of the samplers of covariance priors.
class InducedUpdate {
 public:
  virtual ~InducedUpdate() = default;
  // One transition that keeps the prior of K times the likelihood of its correlation matrix, given
  // the scatter of rows with unit variances.
  virtual void update_induced(const Scatter& scatter, Rng& rng, const Phase& phase) = 0;
  // The work of one, as MatrixSampler::cost() counts it.
  virtual double induced_cost() const = 0;
  // The state that those transitions need beyond that of MatrixSampler::visit().
  virtual void visit_induced(Archive& archive) = 0;
};

}  // namespace corbayes

#endif  // CORBAYES_PRIORS_INDUCED_UPDATE_H_
