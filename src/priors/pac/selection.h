// The selection prior: each PAC is drawn from a slab with a probability that falls with the lag,
// and is otherwise zero.
#ifndef CORBAYES_PRIORS_PAC_SELECTION_H_
#define CORBAYES_PRIORS_PAC_SELECTION_H_

#include <optional>

#include "priors/pac/lag_decay.h"
#include "priors/pac/shifted_beta.h"

namespace corbayes {

// Each of the slab's two shapes has this gamma prior.
struct SlabPrior {
  double shape, rate;
};

// Given a `slab_prior`, `slab` is only the start.
std::unique_ptr<PacLaw> selection_pac_law(const ShiftedBeta& slab,
                                          std::optional<SlabPrior> slab_prior,
                                          const LagDecay& inclusion);

}  // namespace corbayes

#endif  // CORBAYES_PRIORS_PAC_SELECTION_H_
