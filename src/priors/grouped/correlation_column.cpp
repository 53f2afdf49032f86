#include "priors/grouped/correlation_column.h"

namespace corbayes {

void CorrelationColumn::start_sweep(Matrix& correlation, const Scatter& scatter) {
  correlation_ = &correlation;
  scatter_ = &scatter;
  const Index order = correlation.rows();
  inverse_ = correlation;
  invert_or_throw(inverse_);
  left_.resize(order, order);
  sandwich_.resize(order, order);
  kernels_.multiply(as_panel(inverse_), scatter.sum.data(), order, left_.data());
  kernels_.multiply(as_panel(left_), inverse_.data(), order, sandwich_.data());
  left_.resize(order, 2);
  right_.resize(order, 2);
  for (Vector* vector : {&cross_, &by_inverse_, &by_sandwich_}) vector->resize(order);
}

// With v the weights of variable j's residual, R^-1 = A + v v' / w.
void CorrelationColumn::begin(Index j) {
  j_ = j;
  const Index order = inverse_.rows();
  values_ = correlation_->col(j);
  variance_ = 1 / inverse_(j, j);
  slopes_ = -variance_ * inverse_.col(j);
  misfit_ = sandwich_.col(j) + sandwich_(j, j) / 2 * slopes_;
  add_symmetric(sandwich_, slopes_, misfit_);
  misfit_ = slopes_ / (-2 * variance_);
  add_symmetric(inverse_, slopes_, misfit_);
  for (Matrix* matrix : {&inverse_, &sandwich_}) {
    matrix->row(j).setZero();
    matrix->col(j).setZero();
  }
  values_(j) = slopes_(j) = 0;
  multiply_small(inverse_, &scatter_->sum(0, j), order, cross_.data());
  multiply_small(sandwich_, values_.data(), order, misfit_.data());
  misfit_ -= cross_;
  squares_ = scatter_->sum(j, j) + values_.dot(misfit_ - cross_);
}

void CorrelationColumn::finish() {
  values_(j_) = 1;
  correlation_->col(j_) = values_;
  correlation_->row(j_) = values_;
  slopes_(j_) = -1;
  misfit_ = (misfit_ + squares_ / (2 * variance_) * slopes_) / variance_;
  add_symmetric(sandwich_, slopes_, misfit_);
  misfit_ = slopes_ / (2 * variance_);
  add_symmetric(inverse_, slopes_, misfit_);
}

ColumnLine CorrelationColumn::along_entry(Index i) const {
  return {scatter_->n, variance_,  slopes_(i),     inverse_(i, i),
          squares_,    misfit_(i), sandwich_(i, i)};
}

void CorrelationColumn::set_entry(Index i, double value) {
  const double t = value - values_(i);
  const ColumnLine line = along_entry(i);
  variance_ = line.variance_at(t);
  squares_ = line.squares_at(t);
  values_(i) = value;
  slopes_ += t * inverse_.col(i);
  misfit_ += t * sandwich_.col(i);
}

ColumnLine CorrelationColumn::along(const Vector& direction) {
  multiply_small(inverse_, direction.data(), direction.size(), by_inverse_.data());
  multiply_small(sandwich_, direction.data(), direction.size(), by_sandwich_.data());
  line_ = {scatter_->n,
           variance_,
           direction.dot(slopes_),
           direction.dot(by_inverse_),
           squares_,
           direction.dot(misfit_),
           direction.dot(by_sandwich_)};
  return line_;
}

void CorrelationColumn::step(const Vector& direction, double t) {
  variance_ = line_.variance_at(t);
  squares_ = line_.squares_at(t);
  values_ += t * direction;
  slopes_ += t * by_inverse_;
  misfit_ += t * by_sandwich_;
}

// Adds a b' + b a'.
void CorrelationColumn::add_symmetric(Matrix& target, const Vector& a, const Vector& b) {
  left_ << a, b;
  right_ << b, a;
  kernels_.add_outer(as_panel(left_), as_panel(right_), target.data(), target.rows());
}

}  // namespace corbayes
