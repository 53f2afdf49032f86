// The symmetric square root of a positive definite matrix, which treats the variables alike.
#ifndef CORBAYES_MATH_SYMMETRIC_ROOT_H_
#define CORBAYES_MATH_SYMMETRIC_ROOT_H_

#include "math/linalg.h"

namespace corbayes {

class SymmetricRoot {
 public:
  // Throws SingularMatrix.
  explicit SymmetricRoot(const Matrix& a);

  Matrix matrix() const;
  Vector solve(const Vector& x) const;
  double log_det() const { return sum_log(roots_); }

 private:
  Matrix vectors_;
  Vector roots_;
};

}  // namespace corbayes

#endif  // CORBAYES_MATH_SYMMETRIC_ROOT_H_
