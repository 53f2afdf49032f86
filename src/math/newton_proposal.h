// A Metropolis-adjusted Langevin step for each of several independent vectors, preconditioned by an
// information matrix U'U that does not depend on the position.
//
// In the coordinates U x, the step is h times the gradient plus normal noise of variance h (2 - h).
// For any h up to one that keeps a normal law with this information, and h = 1 is Newton's step
// plus an independent draw (Cotter et al. 2013).
#ifndef CORBAYES_MATH_NEWTON_PROPOSAL_H_
#define CORBAYES_MATH_NEWTON_PROPOSAL_H_

#include "math/matrix_batch.h"
#include "math/random.h"

namespace corbayes {

class NewtonProposal {
 public:
  // `gradients` has a row for each vector, and `roots` must outlive this. If the law `is_normal`
  // with that information, the steps are Gibbs draws and need no accept().
  NewtonProposal(const MatrixBatch& roots, Matrix gradients, bool is_normal, Rng& rng);

  const Matrix& steps() const { return steps_; }
  // Given each vector's rise in log density and its gradient after the step, returns one where the
  // step is accepted and zero where it is not.
  Vector accept(const Vector& rises, Matrix gradients, Rng& rng) const;

 private:
  void to_drifts(Matrix& gradients) const;

  const MatrixBatch& roots_;
  Vector lengths_, noise_sd_;  // Each vector's h, and the root of h (2 - h).
  Matrix noise_, whitened_steps_, steps_;
};

}  // namespace corbayes

#endif  // CORBAYES_MATH_NEWTON_PROPOSAL_H_
