// The beta law stretched to (-1, 1). For z = atanh of such a variate the density is
// exp((a - b) z) / (cosh(z)^(a + b) 2^(a + b - 1) B(a, b)).
#ifndef CORBAYES_PRIORS_PAC_SHIFTED_BETA_H_
#define CORBAYES_PRIORS_PAC_SHIFTED_BETA_H_

#include <memory>

#include "priors/pac/pac_law.h"

namespace corbayes {

struct ShiftedBeta {
  double a, b;

  double log_constant() const;
  // The log of the prior kernel times the likelihood, which is zero at z = 0.
  double log_posterior(const SiteLikelihood& site, double z) const;
  struct Peak {
    double mode, sd;
    bool found;  // Whether the search had all but settled.
  };
  Peak find_peak(const SiteLikelihood& site) const;
  // A transition that keeps that posterior.
  double update(const SiteLikelihood& site, double z, Rng& rng) const;
  // Rounded to within kLargestFisherZ.
  double draw(Rng& rng) const;
};

// Every PAC has the same law.
std::unique_ptr<PacLaw> beta_pac_law(const ShiftedBeta& law);

// One uniform PAC shared along lag one, the only lag.
std::unique_ptr<PacLaw> ar1_pac_law();

}  // namespace corbayes

#endif  // CORBAYES_PRIORS_PAC_SHIFTED_BETA_H_
