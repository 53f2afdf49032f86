// A prior on a covariance D R D, used as the prior on R that it induces, by parameter expansion.
//
// Multiplying latent variable j and its parameters by d_j leaves the data as they were, and gives
// rows with covariance D R D, on which the prior's own sampler runs. A parameter that is N(0, s^2)
// becomes N(0, s^2 d_j^2). Over s, it is then entry j of one more such row, whose other entries are
// imputed. So the parameters keep their stated priors, independent of R.
#ifndef CORBAYES_MODELS_MATRICES_PARAMETER_EXPANSION_H_
#define CORBAYES_MODELS_MATRICES_PARAMETER_EXPANSION_H_

#include "models/matrices/expanded_rows.h"
#include "models/matrices/induced_correlation.h"

namespace corbayes {

class ExpandedCorrelation final : public StandardisedCovariance {
 public:
  ExpandedCorrelation(const PriorFactory& covariance_prior, const Scatter& scatter, Rng& rng)
      : StandardisedCovariance(covariance_prior, scatter, rng) {}

  // The model describes these before each update. After it, the model must multiply each latent
  // variable and its parameters by stretch().
  ExpandedRows rows;
  // Asks that each update overrelax the latent cells of those rows, and says if it will.
  bool overrelax_rows();
  void update(const Scatter& scatter, Rng& rng, const Phase& phase) override;
  double cost() const override;
  const Vector& stretch() const { return stretch_; }
  void visit(Archive& archive) override;

 private:
  Vector stretch_;
  int sweeps_ = 1;  // The covariance's updates in one of ours.
};

PriorFactory with_expansion(const PriorFactory& covariance_prior);

}  // namespace corbayes

#endif  // CORBAYES_MODELS_MATRICES_PARAMETER_EXPANSION_H_
