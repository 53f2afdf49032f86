// The function eps0 lag^-gamma, which is a PAC's variance under shrinkage and its chance of not
// being zero under selection.
#ifndef CORBAYES_PRIORS_PAC_LAG_DECAY_H_
#define CORBAYES_PRIORS_PAC_LAG_DECAY_H_

#include <cmath>
#include <functional>
#include <vector>

#include "priors/matrix_sampler.h"

namespace corbayes {

// A lag of up to `most`, spread evenly in its logarithm.
inline double random_pivot(Index most, Rng& rng) {
  return std::pow(static_cast<double>(most), rng.uniform());
}

class LagDecay {
 public:
  // One number fixes a parameter. Two are the shapes of a beta prior on eps0, or the shape and
  // rate of a gamma prior on gamma.
  LagDecay(std::vector<double> eps0, std::vector<double> gamma);

  double log_at(Index lag) const;
  // A slice step in logit(eps0) and one in log(gamma). `log_likelihood` reads this object, and is
  // last called at the values kept. The step in gamma leaves the value at lag `pivot` about as it
  // is. If the likelihood is `dear`, the slices are not stepped out.
  void update(const std::function<double()>& log_likelihood, double pivot, bool dear, Rng& rng);
  void draw(Rng& rng);
  void record(Trace& trace) const;
  void visit(Archive& archive);

 private:
  bool eps0_is_free() const { return eps0_prior_.size() == 2; }
  bool gamma_is_free() const { return gamma_prior_.size() == 2; }

  std::vector<double> eps0_prior_, gamma_prior_;
  double logit_eps0_, log_gamma_;
};

}  // namespace corbayes

#endif  // CORBAYES_PRIORS_PAC_LAG_DECAY_H_
