// A function of the lag, which is a PAC's variance under shrinkage and its chance of not being zero
// under selection (Gaskins, Daniels and Marcus 2014, sections 3.1 and 7).
#ifndef CORBAYES_PRIORS_PAC_LAG_DECAY_H_
#define CORBAYES_PRIORS_PAC_LAG_DECAY_H_

#include <cmath>
#include <functional>
#include <vector>

#include "math/random.h"
#include "state/archive.h"
#include "state/trace.h"

namespace corbayes {

// A lag of up to `most`, spread evenly in its logarithm.
inline double random_pivot(Index most, Rng& rng) {
  return std::pow(static_cast<double>(most), rng.uniform());
}

// The function is eps0 f, with f = min(lag, cap)^-gamma; or, given a `share`, eps0 + eps1 f, with
// eps1 = share (1 - eps0). One number fixes a parameter. Two are the shapes of a beta prior, or
// for gamma the shape and rate of a gamma prior.
struct DecayPrior {
  std::vector<double> eps0, gamma, share;
  Index cap;
  Index levels;  // Of eps0: one, or one for each lag.
};

class LagDecay {
 public:
  explicit LagDecay(DecayPrior prior);

  double log_at(Index lag) const;
  // A slice step in each parameter's logit or log. `log_likelihood` reads this object, and is last
  // called at the values kept. The step in gamma leaves the value at lag `pivot` about as it is. If
  // the likelihood is `expensive`, the slices are not stepped out, and only a few lags' levels
  // move.
  void update(const std::function<double()>& log_likelihood, double pivot, bool expensive,
              Rng& rng);
  void draw(Rng& rng);
  void record(Trace& trace) const;
  void visit(Archive& archive);

 private:
  double log_prior() const;

  DecayPrior prior_;
  Vector logit_eps0_;
  double logit_share_, log_gamma_;
};

}  // namespace corbayes

#endif  // CORBAYES_PRIORS_PAC_LAG_DECAY_H_
