// One correlation matrix, with each group's own variances (Gaskins 2019).
//
// Group g has the precision A_g K A_g, where A_g = diag(exp(u_g)) and the sum of n_g u_g is zero.
// So K is the precision at the geometric mean of the scales, and is orthogonal to the u_g in
// Fisher's sense. Its sampler sees the sum of the scatters A_g S_g A_g.
#ifndef CORBAYES_MODELS_MATRICES_SHARED_CORRELATION_H_
#define CORBAYES_MODELS_MATRICES_SHARED_CORRELATION_H_

#include "models/matrices/group_matrices.h"

namespace corbayes {

// Variance j of group g is inverse gamma with this shape and rate(j, g), independently.
struct GroupVariancePrior {
  double shape;
  Matrix rate;
};

// A prior on the covariance is that of K, and `variances` then gives the law of their ratios alone.
MatricesFactory shared_correlation(const PriorFactory& prior, bool on_covariance,
                                   const GroupVariancePrior& variances);

}  // namespace corbayes

#endif  // CORBAYES_MODELS_MATRICES_SHARED_CORRELATION_H_
