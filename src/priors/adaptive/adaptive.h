// Common factors plus a sparse graph on the residuals, with the sizes of both learned.
//
// The variables and the factors together have the precision [K B; B' I], so the variables alone
// have K - B B' (Chandrasekaran, Parrilo and Willsky 2012). Write K = T C T, where C has a unit
// diagonal and is zero off the graph. The partial correlations -C_ij on the graph's edges are
// independent draws from one slab, and those of factor h with the variables, -B_jh / T_j, from a
// slab of its own. The joint law of all these with the graph and the slabs'
// hyperparameters is restricted to positive definite matrices, as in Wang (2015), so no ratio of
// normalising constants arises. Each T_j^2 is gamma, and the correlations do not depend on T.
#ifndef CORBAYES_PRIORS_ADAPTIVE_ADAPTIVE_H_
#define CORBAYES_PRIORS_ADAPTIVE_ADAPTIVE_H_

#include "graph/graph_prior.h"
#include "math/kernels.h"
#include "priors/adaptive/slab.h"
#include "priors/matrix_sampler.h"

namespace corbayes {

struct AdaptivePrior {
  double shape;  // With `rate`, the gamma law of each K_jj.
  Vector rate;
  GraphPrior graphs;
  SlabHyperprior edge_slab;
  Index factors;
  SlabHyperprior
      factor_slab;  // A factor that the data do not need shrinks away with its slab's scale.
};

PriorFactory adaptive_prior(const Kernels& kernels, const AdaptivePrior& prior);

}  // namespace corbayes

#endif  // CORBAYES_PRIORS_ADAPTIVE_ADAPTIVE_H_
