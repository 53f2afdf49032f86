// The covariance selection prior of Wong, Carter and Kohn (2003). The precision is T C T, where C
// has a unit diagonal and is flat over its non-zero entries, and each T_j^2 is gamma.
#ifndef CORBAYES_PRIORS_SELECTION_COVARIANCE_SELECTION_H_
#define CORBAYES_PRIORS_SELECTION_COVARIANCE_SELECTION_H_

#include "graph/graph_prior.h"
#include "math/kernels.h"
#include "priors/matrix_sampler.h"

namespace corbayes {

struct SelectionPrior {
  double shape;
  Vector rate;
  GraphPrior graphs;  // Its weights are densities of C: they have been divided by the mean volumes.
  bool tallied;       // Whether to record what the mean volumes are estimated from.
};

PriorFactory covariance_selection_prior(const Kernels& kernels, const SelectionPrior& prior);

}  // namespace corbayes

#endif  // CORBAYES_PRIORS_SELECTION_COVARIANCE_SELECTION_H_
