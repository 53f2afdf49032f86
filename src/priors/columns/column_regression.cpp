#include "priors/columns/column_regression.h"

#include <algorithm>

#include "math/special.h"

namespace corbayes {

ColumnRegression::ColumnRegression(TrackedInverse& covariance)
    : covariance_(covariance),
      own_(covariance.diagonal().size()),
      plain_(own_.size(), 0),
      swept_(own_.size(), 0),
      column_(own_.size()),
      values_(own_.size()) {}

void ColumnRegression::begin(Index j, const Vector& scale) {
  j_ = j;
  rate_ = scale(j);
  two_pi_over_rate_ = 2 * kPi / rate_;
  covariance_.column(j, own_);
  if (!(own_(j) > 0)) throw SingularMatrix();
  pivots_ = covariance_.diagonal() - own_.cwiseAbs2() * (1 / own_(j));
  linear_ = scale * (-1 / std::sqrt(rate_));
  free_.clear();
}

void ColumnRegression::free_entry(Index i) {
  if (!(pivots_(i) > 0)) throw SingularMatrix();
  const Index count = length(free_);
  if (count == plain_.cols()) {
    const Index room = std::min(own_.size(), 2 * count + 4);
    plain_.conservativeResize(Eigen::NoChange, room);
    swept_.conservativeResize(Eigen::NoChange, room);
    root_.resize(room * room);
  }
  auto plain = plain_.col(count);
  covariance_.column(i, plain);
  plain -= own_(i) / own_(j_) * own_;
  column_ = plain;
  for (Index a = 0; a < count; ++a) column_ -= plain(free_[a]) * swept_.col(a);
  for (Index a = 0; a < count; ++a) column_(free_[a]) = swept_(i, a);
  sweep(i, 1);
  swept_.col(count) = column_ * -pivots_(i);
  swept_(i, count) = pivots_(i);
  free_.push_back(i);
}

void ColumnRegression::fix_entry(Index i) {
  const Index place = std::find(free_.begin(), free_.end(), i) - free_.begin();
  const Index last = length(free_) - 1;
  column_ = swept_.col(place);
  swept_.col(place) = swept_.col(last);
  plain_.col(place) = plain_.col(last);
  free_[place] = free_[last];
  free_.pop_back();
  sweep(i, -1);
}

// Pivots on entry i, whose column is `column_`: forwards if `sign` is 1, and backwards if -1.
void ColumnRegression::sweep(Index i, double sign) {
  const double reciprocal = 1 / pivots_(i);
  const auto eliminate = [&](auto&& target) {
    const double weight = target(i) * reciprocal;
    target -= weight * column_;
    target(i) = sign * weight;
  };
  for (Index a = 0; a < length(free_); ++a) eliminate(swept_.col(a));
  eliminate(linear_);
  pivots_ -= reciprocal * column_.cwiseAbs2();
  pivots_(i) = -reciprocal;
}

// With k the free entries and w = V k, the diagonal is k'w plus a gamma variate g, and the new
// covariance is V + (w - e_j)(w - e_j)' / g.
double ColumnRegression::draw(double delta, Rng& rng) {
  const Index count = length(free_);
  Eigen::Map<Matrix> root(root_.data(), count, count);
  for (Index b = 0; b < count; ++b) {
    for (Index a = 0; a < count; ++a) root(a, b) = plain_(free_[a], b);
  }
  if (!factor_upper(root)) throw SingularMatrix();
  auto values = values_.head(count);
  rng.fill_normal(values);
  solve_upper(root, values);
  column_.setZero();
  for (Index a = 0; a < count; ++a) {
    values(a) = (values(a) + linear_(free_[a])) / std::sqrt(rate_);
    column_ += values(a) * plain_.col(a);
  }
  diagonal_ = residual_ = rng.chi_squared(delta) / rate_;
  for (Index a = 0; a < count; ++a) diagonal_ += values(a) * column_(free_[a]);
  return diagonal_;
}

void ColumnRegression::keep(Matrix& precision) {
  for (Index i = 0; i < precision.rows(); ++i) {
    if (precision(i, j_) != 0) precision(i, j_) = precision(j_, i) = 0;
  }
  precision(j_, j_) = diagonal_;
  for (Index a = 0; a < length(free_); ++a)
    precision(free_[a], j_) = precision(j_, free_[a]) = values_(a);
  column_(j_) = -1;
  covariance_.add(own_, -1 / own_(j_));
  covariance_.add(column_, 1 / residual_);
  covariance_.scale_determinant(residual_ * own_(j_));
}

}  // namespace corbayes
