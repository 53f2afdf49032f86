// A prior on a covariance D R D, used as the prior on R that it induces, by parameter expansion.
//
// Multiplying latent variable j and its parameters by d_j leaves the data as they were, and gives
// rows with covariance D R D, on which the prior's own sampler runs. A parameter that is N(0, s^2)
// becomes N(0, s^2 d_j^2). Over s, it is then entry j of one more such row, whose other entries are
// imputed. So the parameters keep their stated priors, independent of R.
#ifndef CORBAYES_MODELS_MATRICES_PARAMETER_EXPANSION_H_
#define CORBAYES_MODELS_MATRICES_PARAMETER_EXPANSION_H_

#include <vector>

#include "models/matrices/induced_correlation.h"

namespace corbayes {

// A parameter on the scale of a latent variable, over its prior standard deviation.
struct Anchor {
  Index variable;
  double value;
};

class ExpandedCorrelation final : public StandardisedCovariance {
 public:
  ExpandedCorrelation(const PriorFactory& covariance_prior, const Scatter& scatter, Rng& rng)
      : StandardisedCovariance(covariance_prior, scatter, rng) {}

  // The model lists its parameters here before each update. After it, the model must multiply each
  // latent variable and its parameters by stretch().
  std::vector<Anchor> anchors;
  void update(const Scatter& scatter, Rng& rng, const Phase& phase) override;
  double cost() const override;
  const Vector& stretch() const { return stretch_; }
  void visit(Archive& archive) override;

 private:
  void add_anchor_rows(Scatter& scatter, Rng& rng) const;

  Vector stretch_;
};

PriorFactory with_expansion(const PriorFactory& covariance_prior);

}  // namespace corbayes

#endif  // CORBAYES_MODELS_MATRICES_PARAMETER_EXPANSION_H_
