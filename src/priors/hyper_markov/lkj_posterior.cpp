#include "priors/hyper_markov/lkj_posterior.h"

#include <limits>

#include "priors/hyper_markov/clique_law.h"

namespace corbayes {

void LkjPosterior::prepare(const Matrix& scatter, const Vector& powers, const Matrix& metric_root,
                           const Matrix& metric_directions) {
  const Index order = scatter.rows();
  if (scatter_.cols() != order) {
    for (Matrix* matrix : {&scatter_, &upper_root_, &lower_root_, &directions_, &upper_, &lower_,
                           &by_products_, &work_})
      matrix->setZero(padded(order), order);
    scales_.resize(order);
  }
  powers_ = powers;
  scatter_.topRows(order) = scatter;
  upper_root_.topRows(order) = metric_root;
  lower_root_.topRows(order) = metric_root.transpose();
  for (Index i = 1; i < order; ++i) directions_.col(i).head(i) = metric_directions.col(i).head(i);
}

double LkjPosterior::log_density(const Vector& position, Vector& gradient) {
  const double quadratic = kernels_->triangle_gradient(
      {scatter_.cols(), scatter_.rows(), scatter_.data(), powers_.data(), scales_.data(),
       upper_.data(), lower_.data(), by_products_.data()},
      position.data(), gradient.data());
  if (!(scales_.array().square() * kLeastResidualVariance < 1).all()) {
    // The kernel counts on zeros beyond the triangle, where an overflow may have left NaN.
    upper_.setZero();
    by_products_.setZero();
    return -std::numeric_limits<double>::infinity();
  }
  kernels_->logarithms(scales_.data(), scales_.size(), scales_.data());
  return quadratic + powers_.dot(scales_);
}

void LkjPosterior::apply_root(bool transposed, Vector& x) {
  kernels_->apply_triangle_root({scatter_.cols(), scatter_.rows(), upper_root_.data(),
                                 lower_root_.data(), directions_.data(), work_.data()},
                                transposed, x.data());
}

}  // namespace corbayes
