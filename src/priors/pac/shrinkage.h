// The shrinkage prior: each PAC is a symmetric shifted beta whose variance falls with the lag.
#ifndef CORBAYES_PRIORS_PAC_SHRINKAGE_H_
#define CORBAYES_PRIORS_PAC_SHRINKAGE_H_

#include "priors/pac/lag_decay.h"
#include "priors/pac/pac_law.h"

namespace corbayes {

std::unique_ptr<PacLaw> shrinkage_pac_law(const LagDecay& variance);

}  // namespace corbayes

#endif  // CORBAYES_PRIORS_PAC_SHRINKAGE_H_
