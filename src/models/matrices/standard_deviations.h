// Turns a prior on a correlation matrix R into one on the covariance D R D.
#ifndef CORBAYES_MODELS_MATRICES_STANDARD_DEVIATIONS_H_
#define CORBAYES_MODELS_MATRICES_STANDARD_DEVIATIONS_H_

#include "priors/matrix_sampler.h"

namespace corbayes {

class FreeScales : public MatrixSampler {
 public:
  virtual void set_prior(const VariancePrior& prior) = 0;
  // Whether the two below may be called: R is movable, and its inverse has no zero.
  virtual bool moves_freely() = 0;
  // Up to a constant, the log prior density of a covariance's distinct entries.
  virtual double log_prior(const Matrix& covariance) = 0;
  virtual void move_to(const Matrix& covariance) = 0;
};

std::unique_ptr<FreeScales> start_free_scales(const PriorFactory& correlation_prior,
                                              const VariancePrior& prior, const Scatter& scatter,
                                              Rng& rng);

// The correlation matrix of one variable, which is one.
PriorFactory single_variable();

PriorFactory with_free_scales(const PriorFactory& correlation_prior, const VariancePrior& prior);
PriorFactory with_fixed_scales(const PriorFactory& correlation_prior, const Vector& sd);

}  // namespace corbayes

#endif  // CORBAYES_MODELS_MATRICES_STANDARD_DEVIATIONS_H_
