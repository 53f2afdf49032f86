// FactorPosterior's density and metric, where the law is CW, the graph is complete and the
// variances are known. The vector kernels then take the whole matrix in one call.
#ifndef CORBAYES_PRIORS_HYPER_MARKOV_LKJ_POSTERIOR_H_
#define CORBAYES_PRIORS_HYPER_MARKOV_LKJ_POSTERIOR_H_

#include "math/linalg.h"

namespace corbayes {

class LkjPosterior {
 public:
  explicit LkjPosterior(const Kernels& kernels = loaded_kernels) : kernels_(&kernels) {}

  // `powers` has that of each variable's t. The last two are the parts of FactorPosterior's metric.
  void prepare(const Matrix& scatter, const Vector& powers, const Matrix& metric_root,
               const Matrix& metric_directions);
  double log_density(const Vector& position, Vector& gradient);
  void apply_root(bool transposed, Vector& x);

 private:
  const Kernels* kernels_;
  Vector powers_, scales_;
  // These have zeros below, to fill whole vectors.
  Matrix scatter_, upper_root_, lower_root_, directions_, upper_, lower_, by_products_, work_;
};

}  // namespace corbayes

#endif  // CORBAYES_PRIORS_HYPER_MARKOV_LKJ_POSTERIOR_H_
