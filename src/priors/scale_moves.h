// A move of the variables' scales under their prior, given the correlations.
#ifndef CORBAYES_PRIORS_SCALE_MOVES_H_
#define CORBAYES_PRIORS_SCALE_MOVES_H_

#include "priors/matrix_sampler.h"

namespace corbayes {

// A slice step in each log factor of `law`, from one. Returns the factors, which divide `sd`.
Vector draw_scale_factors(const ScaleLaw& law, const Vector& sd, Rng& rng);

}  // namespace corbayes

#endif  // CORBAYES_PRIORS_SCALE_MOVES_H_
