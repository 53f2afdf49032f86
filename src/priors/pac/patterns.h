// Correlation patterns whose partial autocorrelations are functions of a few parameters.
#ifndef CORBAYES_PRIORS_PAC_PATTERNS_H_
#define CORBAYES_PRIORS_PAC_PATTERNS_H_

#include <memory>

#include "priors/pac/pac_law.h"

namespace corbayes {

// One correlation for all pairs, uniform on (-1 / (p - 1), 1). The band must be full.
std::unique_ptr<PacLaw> exchangeable_pac_law();

// One uniform PAC at each lag, which gives every Toeplitz matrix. The band must be full.
std::unique_ptr<PacLaw> toeplitz_pac_law();

// Neighbours that are a gap g apart have the correlation rho^g, with rho uniform on (0, 1). The
// least of `gaps` must be one, and the band has one lag.
std::unique_ptr<PacLaw> timed_ar1_pac_law(const Vector& gaps);

}  // namespace corbayes

#endif  // CORBAYES_PRIORS_PAC_PATTERNS_H_
