// The matrices of groups that have a joint prior.
#ifndef CORBAYES_MODELS_MATRICES_JOINT_MATRICES_H_
#define CORBAYES_MODELS_MATRICES_JOINT_MATRICES_H_

#include "models/matrices/group_matrices.h"
#include "priors/joint_sampler.h"

namespace corbayes {

// What a model makes of a prior's sampler, such as its parameter expansion. Each update of the
// result must update the sampler once.
using SamplerAdapter = std::function<PriorFactory(const PriorFactory&)>;

MatricesFactory joint_matrices(const JointFactory& prior, const SamplerAdapter& adapt);

}  // namespace corbayes

#endif  // CORBAYES_MODELS_MATRICES_JOINT_MATRICES_H_
