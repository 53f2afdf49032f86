// The independent priors of a regression's coefficients: normal, or normal given a component.
#ifndef CORBAYES_MODELS_TERMS_COEFFICIENT_PRIOR_H_
#define CORBAYES_MODELS_TERMS_COEFFICIENT_PRIOR_H_

#include <vector>

#include "math/random.h"

namespace corbayes {

// The prior of the coefficient at `place` is a mixture of normals.
struct CoefficientMixture {
  Index place;
  Vector weight, mean, sd;
};

struct CoefficientPrior {
  Vector precision, mean;  // Those of a mixture are its current component's.
  std::vector<CoefficientMixture> mixtures = {};

  // A Gibbs step for each mixture's component, given its coefficient.
  void draw_components(const Vector& coefficients, Rng& rng) {
    for (const CoefficientMixture& mixture : mixtures) {
      const auto scores = (mixture.mean.array() - coefficients(mixture.place)) / mixture.sd.array();
      const Vector log_weights =
          (mixture.weight.array() / mixture.sd.array()).log() - scores.square() / 2;
      const Index chosen = rng.choose(log_weights);
      mean(mixture.place) = mixture.mean(chosen);
      precision(mixture.place) = 1 / (mixture.sd(chosen) * mixture.sd(chosen));
    }
  }

  Index size() const { return precision.size(); }
  Vector gradient(const Vector& coefficients) const {
    return precision.cwiseProduct(mean - coefficients);
  }
  double log_density(const Vector& coefficients) const {
    return gradient(coefficients).dot(coefficients - mean) / 2;
  }
};

}  // namespace corbayes

#endif  // CORBAYES_MODELS_TERMS_COEFFICIENT_PRIOR_H_
