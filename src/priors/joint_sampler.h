// The interface between models and a prior that ties together the matrices of several groups. Each
// method is as in MatrixSampler, for all the groups or for one.
#ifndef CORBAYES_PRIORS_JOINT_SAMPLER_H_
#define CORBAYES_PRIORS_JOINT_SAMPLER_H_

#include <vector>

#include "priors/matrix_sampler.h"

namespace corbayes {

class JointSampler {
 public:
  virtual ~JointSampler() = default;
  virtual void update(const std::vector<Scatter>& scatters, Rng& rng, const Phase& phase) = 0;
  virtual double cost() const = 0;
  virtual void visit(Archive& archive) = 0;

  virtual const Matrix& precision(Index group) const = 0;
  virtual double log_det_precision(Index group) const = 0;
  virtual std::optional<ScaleLaw> scale_law(Index group) const = 0;
  virtual void rescale(Index group, const Vector& factors) = 0;
  virtual void record(Index group, Trace& trace) const = 0;
};

using JointFactory = std::function<std::unique_ptr<JointSampler>(const std::vector<Scatter>&)>;

}  // namespace corbayes

#endif  // CORBAYES_PRIORS_JOINT_SAMPLER_H_
