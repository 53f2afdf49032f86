// Moves the scales and the correlations of a covariance together.
//
// Under strong correlations each pins the other, so turn-about updates crawl. But the variances are
// orthogonal, in Fisher's sense, to the precision's entries off the diagonal. A step in the
// precision's diagonal alone thus moves the variances freely, and it keeps the graph.
#ifndef CORBAYES_MODELS_MATRICES_JOINT_SCALE_MOVE_H_
#define CORBAYES_MODELS_MATRICES_JOINT_SCALE_MOVE_H_

#include "models/matrices/standard_deviations.h"

namespace corbayes {

// Does nothing if the correlations are weak, or their sampler has no movable() part.
void shift_precision_diagonal(MatrixSampler& correlation, Vector& sd, const Scatter& scatter,
                              const VariancePrior& prior, Rng& rng);

}  // namespace corbayes

#endif  // CORBAYES_MODELS_MATRICES_JOINT_SCALE_MOVE_H_
