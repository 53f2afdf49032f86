// A prior on a covariance D R D, used as the prior on R that it induces, by parameter expansion.
//
// Multiplying latent variable j and its parameters by d_j leaves the data as they were, and gives
// rows with covariance D R D, on which the prior's own sampler runs. A parameter that is N(0, s^2)
// becomes N(0, s^2 d_j^2). Over s, it is then entry j of one more such row, whose other entries are
// imputed. So the parameters keep their stated priors, independent of R.
#ifndef CORBAYES_MODELS_SHARED_PARAMETER_EXPANSION_H_
#define CORBAYES_MODELS_SHARED_PARAMETER_EXPANSION_H_

#include <memory>
#include <vector>

#include "priors/matrix_sampler.h"

namespace corbayes {

// A parameter on the scale of a latent variable, over its prior standard deviation.
struct Anchor {
  Index variable;
  double value;
};

class ExpandedCorrelation final : public MatrixSampler {
 public:
  ExpandedCorrelation(const PriorFactory& covariance_prior, const Scatter& scatter, Rng& rng);

  // The model lists its parameters here before each update. After it, the model must multiply each
  // latent variable and its parameters by stretch().
  std::vector<Anchor> anchors;
  void update(const Scatter& scatter, Rng& rng, const Phase& phase) override;
  const Vector& stretch() const { return stretch_; }

  const Matrix& precision() const override { return precision_; }
  double log_det_precision() const override { return log_det_precision_; }
  void record(Trace& trace) const override;
  void visit(Archive& archive) override;

 private:
  void add_anchor_rows(Scatter& scatter, Rng& rng) const;
  void redraw_scales(Rng& rng);

  std::unique_ptr<MatrixSampler> covariance_;
  Vector sd_, stretch_;
  Matrix correlation_, precision_;
  double log_det_precision_ = 0;
};

}  // namespace corbayes

#endif  // CORBAYES_MODELS_SHARED_PARAMETER_EXPANSION_H_
