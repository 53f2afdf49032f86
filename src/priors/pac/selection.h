// The selection prior: each PAC is drawn from a slab with probability eps0 lag^-gamma, and is
// otherwise zero.
#ifndef CORBAYES_PRIORS_PAC_SELECTION_H_
#define CORBAYES_PRIORS_PAC_SELECTION_H_

#include "priors/pac/lag_decay.h"
#include "priors/pac/shifted_beta.h"

namespace corbayes {

std::unique_ptr<PacLaw> selection_pac_law(const ShiftedBeta& slab, const LagDecay& inclusion);

}  // namespace corbayes

#endif  // CORBAYES_PRIORS_PAC_SELECTION_H_
