#include "math/symmetric_root.h"

#include <Eigen/Eigenvalues>

namespace corbayes {

SymmetricRoot::SymmetricRoot(const Matrix& a) {
  const Eigen::SelfAdjointEigenSolver<Matrix> spectrum(a);
  if (spectrum.info() != Eigen::Success || !(spectrum.eigenvalues()(0) > 0)) throw SingularMatrix();
  vectors_ = spectrum.eigenvectors();
  roots_ = spectrum.eigenvalues().cwiseSqrt();
}

Matrix SymmetricRoot::matrix() const {
  return product(vectors_ * roots_.asDiagonal(), vectors_.transpose());
}

Vector SymmetricRoot::solve(const Vector& x) const {
  return product(vectors_, crossprod(vectors_, x).col(0).cwiseQuotient(roots_));
}

}  // namespace corbayes
