#include "models/terms/intercept.h"

namespace corbayes {

// The direction is that of least squares for a response of ones, if it leaves no residual.
Intercept::Intercept(Tables& tables, FixedEffects& fixed, Index owner, Index j)
    : tables_(tables),
      fixed_(fixed),
      owner_(owner),
      j_(j),
      first_(fixed.design(owner).first_coefficient(j)) {
  const Index terms = fixed.design(owner).terms(j);
  if (terms == 0 || fixed.design(owner).shared) return;
  Matrix root = Matrix::Zero(terms, terms);
  Vector direction = Vector::Zero(terms);
  for (Index g = owner; g < owner + tables.span(); ++g) {
    root += crossprod(fixed.design(g).x, fixed.design(g).x);
    direction += fixed.design(g).x.colwise().sum();
  }
  if (!factor_upper(root)) return;
  solve_upper_transposed(root, direction);
  solve_upper(root, direction);
  for (Index g = owner; g < owner + tables.span(); ++g) {
    if (!product(fixed.design(g).x, direction).isOnes(1e-10)) return;
  }
  direction_ = direction;
}

double Intercept::gradient() const {
  const CoefficientPrior& prior = fixed_.prior(owner_);
  const auto own = [&](const Vector& values) { return values.segment(first_, direction_.size()); };
  return direction_.cwiseProduct(own(prior.precision))
      .dot(own(fixed_.coefficients(owner_)) - own(prior.mean));
}

double Intercept::curvature() const {
  return direction_.cwiseAbs2().dot(
      fixed_.prior(owner_).precision.segment(first_, direction_.size()));
}

void Intercept::raise(double step) {
  fixed_.coefficients(owner_).segment(first_, direction_.size()) += step * direction_;
  for (Index g = owner_; g < owner_ + tables_.span(); ++g)
    tables_[g].predictor.col(j_).array() += step;
}

}  // namespace corbayes
