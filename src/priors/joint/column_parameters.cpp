#include "priors/joint/column_parameters.h"

#include <algorithm>

namespace corbayes {

std::optional<Index> ColumnParameters::find_common(Index variable) const {
  for (Index k = 0; k < size(); ++k) {
    if (parameters_[k].variable == variable && parameters_[k].is_common) return k;
  }
  return std::nullopt;
}

std::optional<Index> ColumnParameters::find_shift(Index variable, Index group) const {
  for (Index k = 0; k < size(); ++k) {
    const ColumnParameter& own = parameters_[k];
    if (own.variable == variable && !own.is_common && own.groups == only_group(group)) return k;
  }
  return std::nullopt;
}

void ColumnParameters::reserve(Index count) {
  if (inverse_.rows() >= count) return;
  inverse_.conservativeResizeLike(Matrix::Zero(2 * count, 2 * count));
  for (Vector* vector : {&cross_, &left_, &right_}) vector->resize(2 * count);
}

void ColumnParameters::copy(const ColumnParameters& other) {
  parameters_ = other.parameters_;
  reserve(size());
  inverse_.topLeftCorner(size(), size()) = other.inverse_.topLeftCorner(size(), size());
}

double ColumnParameters::information(const ColumnParameter& a, const ColumnParameter& b) const {
  double total = 0;
  for_each_group(a.groups & b.groups,
                 [&](Index g) { total += (*(*information_)[g])(a.variable, b.variable); });
  return total;
}

double ColumnParameters::regress(const ColumnParameter& other, Vector& slopes) {
  if (slopes.size() < size()) slopes.resize(2 * size());
  for (Index k = 0; k < size(); ++k) cross_(k) = information(parameters_[k], other);
  multiply_small(inverse_, cross_.data(), size(), slopes.data());
  return std::max(0.0, information(other, other) - cross_.head(size()).dot(slopes.head(size())));
}

// The inverse of a bordered matrix.
void ColumnParameters::add(const ColumnParameter& parameter) {
  const Index count = size();
  reserve(count + 1);
  const double pivot = regress(parameter, left_) + parameter.component.precision;
  left_(count) = -1;
  right_.head(count + 1) = left_.head(count + 1) / pivot;
  inverse_.row(count).head(count + 1).setZero();
  inverse_.col(count).head(count + 1).setZero();
  add_outer_small(left_.data(), right_.data(), count + 1, inverse_);
  parameters_.push_back(parameter);
}

void ColumnParameters::remove(Index k) {
  const Index count = size();
  left_.head(count) = inverse_.col(k).head(count);
  right_.head(count) = left_.head(count) / -left_(k);
  add_outer_small(left_.data(), right_.data(), count, inverse_);
  inverse_.col(k).head(count) = inverse_.col(count - 1).head(count);
  inverse_.row(k).head(count) = inverse_.row(count - 1).head(count);
  parameters_[k] = parameters_.back();
  parameters_.pop_back();
}

void ColumnParameters::set_groups(Index k, GroupSet groups) {
  ColumnParameter changed = parameters_[k];
  changed.groups = groups;
  remove(k);
  add(changed);
}

}  // namespace corbayes
