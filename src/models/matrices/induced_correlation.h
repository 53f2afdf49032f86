// A prior on a covariance D R D, used as the prior on R that it induces.
#ifndef CORBAYES_MODELS_MATRICES_INDUCED_CORRELATION_H_
#define CORBAYES_MODELS_MATRICES_INDUCED_CORRELATION_H_

#include <memory>

#include "priors/matrix_sampler.h"

namespace corbayes {

// Shows the correlation matrix of a covariance prior's sampler.
class StandardisedCovariance : public MatrixSampler {
 public:
  const Matrix& precision() const final { return precision_; }
  double log_det_precision() const final { return log_det_precision_; }
  void record(Trace& trace) const final;

 protected:
  StandardisedCovariance(const PriorFactory& covariance_prior, const Scatter& scatter, Rng& rng);
  // Reads D and R, after an update of the covariance.
  void standardise();
  // The data say nothing of D, so it moves under its prior given R.
  void redraw_scales(Rng& rng);

  std::unique_ptr<MatrixSampler> covariance_;
  Vector sd_;
  Matrix correlation_;

 private:
  Matrix precision_;
  double log_det_precision_ = 0;
};

// For any model. The prior's sampler must be an InducedUpdate. Where the latent variables may be
// rescaled, parameter_expansion.h is faster.
PriorFactory with_induced_correlation(const PriorFactory& covariance_prior);

}  // namespace corbayes

#endif  // CORBAYES_MODELS_MATRICES_INDUCED_CORRELATION_H_
