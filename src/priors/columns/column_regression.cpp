#include "priors/columns/column_regression.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "math/special.h"

namespace corbayes {
namespace {

// Of the z statistic of an edge that counts as strong.
constexpr double kLeastSquare = 6;

}  // namespace

ColumnRegression::ColumnRegression(TrackedInverse& covariance)
    : covariance_(covariance),
      kernels_(covariance.kernels()),
      order_(covariance.diagonal().size()),
      place_(order_),
      root_(Matrix::Zero(padded(2 * order_), 2)),
      pivots_(Vector::Zero(root_.rows())),
      linear_(pivots_),
      strong_(order_),
      column_(pivots_),
      weights_(order_ + 1),
      scores_(order_ + 1),
      noise_(Vector::Zero(order_ + 1)) {
  std::iota(place_.begin(), place_.end(), 0);
}

void ColumnRegression::begin(Index j, const Vector& scale) {
  j_ = j;
  rate_ = scale(j);
  two_pi_over_rate_ = 2 * kPi / rate_;
  for (const Index i : free_) place_[i] = i;
  free_.clear();
  ridge_.resize(0);
  overrelaxation_ = 0;
  covariance_.column(j, root_.col(0).head(order_));
  variance_ = root_(j, 0);
  if (!(variance_ > 0)) throw SingularMatrix();
  pivots_.head(order_) = covariance_.diagonal();
  linear_.head(order_) = scale * (-1 / std::sqrt(rate_));
  kernels_.eliminate({1 / std::sqrt(variance_), 0, 1}, padded(order_), root_.data(), pivots_.data(),
                     linear_.data());
}

void ColumnRegression::add_ridge(const Vector& precisions) {
  ridge_ = precisions / rate_;
  pivots_.head(order_) += ridge_;
}

void ColumnRegression::free_entry(Index i) {
  reserve(length(free_) + 1);
  covariance_.column(i, root_.col(length(free_) + 1).head(order_));
  factor_entry(i);
}

void ColumnRegression::free_entries(const Indices& entries) {
  reserve(length(free_) + length(entries));
  covariance_.columns(entries, root_.block(0, length(free_) + 1, order_, length(entries)));
  for (const Index i : entries) factor_entry(i);
}

// Until an entry is fixed, A is upper triangular.
void ColumnRegression::overrelax_from(ConstVectorRef column, double correlation) {
  overrelaxation_ = correlation;
  const Index count = length(free_);
  auto noise = noise_.segment(1, count);
  for (Index a = 0; a < count; ++a) noise(a) = -std::sqrt(rate_) * column(free_[a]);
  solve_upper(root_.block(order_, 1, count, count), noise);
  noise -= scores_.segment(1, count);
}

void ColumnRegression::add_entry(Index i, Rng& rng) {
  free_entry(i);
  if (overrelaxation_ != 0) noise_(length(free_)) = rng.normal();
}

void ColumnRegression::reserve(Index entries) {
  if (entries < root_.cols()) return;
  root_.conservativeResizeLike(Matrix::Zero(root_.rows(), std::min(order_, 2 * entries + 4)));
}

void ColumnRegression::factor_entry(Index i) {
  if (!(pivots_(i) > 0)) throw SingularMatrix();
  const Index count = length(free_) + 1;
  const Index own = place_[i] = order_ + count - 1;
  const double scale = 1 / std::sqrt(pivots_(i));
  free_.push_back(i);
  for (Index c = 0; c < count; ++c) weights_(c) = -root_(i, c);
  auto column = root_.col(count);
  column.segment(order_, root_.cols() - 1).setZero();
  column(own) = -1;
  if (ridge_.size() > 0) column(i) += ridge_(i);
  pivots_(own) = linear_(own) = 0;
  kernels_.times({root_.data(), root_.rows(), rows(), count}, weights_.data(), column.data(),
                 column.data());
  scores_(count) = linear_(i) * scale;
  kernels_.eliminate({scale, scores_(count), 1}, rows(), column.data(), pivots_.data(),
                     linear_.data());
}

double ColumnRegression::isolate(Index i) {
  const Index count = length(free_);
  auto direction = weights_.head(count);
  direction = root_.row(place_[i]).segment(1, count);
  direction *= 1 / direction.norm();
  kernels_.times({&root_(0, 1), root_.rows(), rows(), count}, direction.data(), nullptr,
                 column_.data());
  return direction.dot(scores_.segment(1, count));
}

void ColumnRegression::find_rivals(Index i, std::vector<Rival>& rivals) {
  rivals.clear();
  const double own = linear_(place_[i]);
  if (!(own * own > kLeastSquare * -pivots_(place_[i]))) return;
  const double score = isolate(i);
  // The column's own entry and the other free ones have no variance left, and are set aside.
  column_(j_) = std::nan("");
  for (const Index k : free_) column_(k) = k == i ? column_(k) : column_(j_);
  const auto pivot = [&](Index k) { return pivots_(k) + column_(k) * column_(k); };
  const auto square = [&](Index k) { return std::pow(linear_(k) + score * column_(k), 2); };
  Index count = 0;
  for (Index k = 0; k < order_; ++k) {
    strong_[count] = k;
    count += static_cast<Index>(square(k) > kLeastSquare * pivot(k));
  }
  for (Index a = 0; a < count && count > 1; ++a) {
    const Index k = strong_[a];
    if (pivot(k) > 0) rivals.push_back({k, (square(k) / pivot(k) - std::log(pivot(k))) / 2});
  }
}

// A reflection of the columns leaves entry i in the last alone, which is then dropped.
void ColumnRegression::fix_entry(Index i) {
  const Index count = length(free_);
  const Index own = place_[i];
  const double score = isolate(i);
  auto mirror = weights_.head(count);
  const double own_noise = mirror.dot(noise_.segment(1, count));
  // The last entry is often zero but for rounding, which must not choose the reflection.
  const double sign = mirror(count - 1) < -0.5 ? -1 : 1;
  kernels_.eliminate({1, score, -1}, rows(), column_.data(), pivots_.data(), linear_.data());
  column_.head(rows()) += sign * root_.col(count).head(rows());
  mirror *= -1 / (1 + sign * mirror(count - 1));
  scores_.segment(1, count - 1) += (score + sign * scores_(count)) * mirror.head(count - 1);
  if (overrelaxation_ != 0)
    noise_.segment(1, count - 1) += (own_noise + sign * noise_(count)) * mirror.head(count - 1);
  kernels_.add_outer({column_.data(), 0, rows(), 1}, {mirror.data(), 0, count - 1, 1}, &root_(0, 1),
                     root_.rows());

  const Index last = order_ + count - 1;
  for (Index c = 1; c < count; ++c) root_(own, c) = std::exchange(root_(last, c), 0);
  if (own == last) root_.row(last).head(count).setZero();
  pivots_(own) = pivots_(last);
  linear_(own) = linear_(last);
  place_[free_[own - order_] = free_.back()] = own;
  place_[i] = i;
  free_.pop_back();
}

// With standard normal e, the free entries are k = A (z + e) / sqrt(D_jj). With w = V k, the
// diagonal is k'w plus a gamma variate g, and the new covariance is V + (w - e_j)(w - e_j)' / g.
double ColumnRegression::draw_entries(Rng& rng) {
  const Index count = length(free_);
  auto whitened = weights_.head(count);
  rng.fill_normal(whitened);
  if (overrelaxation_ != 0) {
    whitened = overrelaxation_ * noise_.segment(1, count) +
               std::sqrt(1 - overrelaxation_ * overrelaxation_) * whitened;
  }
  whitened = (scores_.segment(1, count) + whitened) * (1 / std::sqrt(rate_));
  kernels_.times({root_.data() + root_.rows(), root_.rows(), rows(), count}, whitened.data(),
                 nullptr, column_.data());
  if (ridge_.size() == 0) return whitened.squaredNorm();
  double quadratic = 0;
  for (const Index i : free_) {
    column_(i) -= ridge_(i) * drawn_entry(i);
    quadratic += column_(i) * drawn_entry(i);
  }
  return quadratic;
}

double ColumnRegression::draw(double delta, Rng& rng) {
  const double quadratic = draw_entries(rng);
  residual_ = rng.chi_squared(delta) / rate_;
  diagonal_ = residual_ + quadratic;
  return diagonal_;
}

double ColumnRegression::draw_given(double complement, Rng& rng) {
  residual_ = complement;
  diagonal_ = residual_ + draw_entries(rng);
  return diagonal_;
}

void ColumnRegression::keep_complement(double complement, Matrix& precision) {
  precision(j_, j_) += complement - 1 / variance_;
  covariance_.add(root_.col(0).head(order_), 1 / (complement * variance_) - 1);
  covariance_.scale_determinant(complement * variance_);
}

void ColumnRegression::keep(Matrix& precision) {
  for (Index i = 0; i < order_; ++i) {
    if (precision(i, j_) != 0) precision(i, j_) = precision(j_, i) = 0;
  }
  precision(j_, j_) = diagonal_;
  for (const Index i : free_) precision(i, j_) = precision(j_, i) = drawn_entry(i);
  column_(j_) = -1;
  covariance_.add(root_.col(0).head(order_), -1);
  covariance_.add(column_.head(order_), 1 / residual_);
  covariance_.scale_determinant(residual_ * variance_);
}

}  // namespace corbayes
