#include "models/responses/margin_posterior.h"

#include <algorithm>
#include <limits>

namespace corbayes {

MarginPosterior::MarginPosterior(Tables& tables, FixedEffects& fixed, Index owner)
    : tables_(tables),
      fixed_(fixed),
      owner_(owner),
      places_(fixed.design(owner).coefficients_of(tables.scored_columns)),
      prior_{entries_at(fixed.prior(owner).precision, places_),
             entries_at(fixed.prior(owner).mean, places_)},
      size_(length(places_)) {
  for (Index g = owner; g < owner + tables.span(); ++g) {
    Group& group = groups_.emplace_back(Group{g});
    Index most_coordinates = 2;
    for (const Index j : tables.scored_columns) {
      if (fixed.design(g).terms(j) != terms())
        throw std::invalid_argument("a scored column needs its coefficients");
      ScoredMargin* margin = tables[g].scored[j].get();
      const Index count = margin->coordinates().size();
      const Index first = fixed.design(g).shared ? 0 : length(group.columns) * terms();
      group.columns.push_back({j, margin, count, first, size_, length(group.parameter_places)});
      for (Index a = 0; a < terms(); ++a) group.parameter_places.push_back(first + a);
      for (Index k = 0; k < count; ++k) group.parameter_places.push_back(size_++);
      most_coordinates = std::max(most_coordinates, count);
    }
    const Index parameters = length(group.parameter_places);
    group.score_gram.setZero(parameters, parameters);
    group.own_information.setZero(terms() + most_coordinates, parameters);
    group.by_score.resizeLike(tables[g].errors);
  }
}

Vector MarginPosterior::position() const {
  Vector position(size_);
  position.head(prior_.size()) = entries_at(fixed_.coefficients(owner_), places_);
  for (const Group& group : groups_) {
    for (const Column& column : group.columns)
      position.segment(column.first_coordinate, column.coordinate_count) =
          column.margin->coordinates();
  }
  return position;
}

void MarginPosterior::refresh(Vector& position) {
  const CoefficientPrior& prior = fixed_.prior(owner_);
  if (!prior.mixtures.empty())
    prior_ = {entries_at(prior.precision, places_), entries_at(prior.mean, places_)};
  position.head(prior_.size()) = entries_at(fixed_.coefficients(owner_), places_);
  position_ = position;
}

void MarginPosterior::move_to(const Vector& position) {
  if (position_.size() == position.size() && position_ == position && size_ > 0) return;
  position_ = position;
  for (Index c = 0; c < length(places_); ++c) fixed_.coefficients(owner_)(places_[c]) = position(c);
  for (const Group& group : groups_) {
    for (const Column& column : group.columns) {
      column.margin->set_coordinates(
          position.segment(column.first_coordinate, column.coordinate_count));
      tables_[group.number].sd(column.j) = column.margin->sd();
    }
    tables_.predict(group.number, tables_.scored_columns);
  }
}

// The errors of the columns that shift add only a constant to e'(I - K) e, beyond their part in the
// conditional mean of the scores.
double MarginPosterior::log_density(const Vector& position, Vector& gradient) {
  if (!position.allFinite()) return -std::numeric_limits<double>::infinity();
  move_to(position);
  gradient.setZero();
  const Vector coefficients = position.head(prior_.size());
  gradient.head(prior_.size()) = prior_.gradient(coefficients);
  double total = prior_.log_density(coefficients);
  for (Group& group : groups_) {
    const Matrix& errors = tables_[group.number].errors;
    const Design& design = fixed_.design(group.number);
    tables_.kernels.multiply(as_panel(errors), group.weights.data(), errors.cols(),
                             group.by_score.data());
    total += errors.cwiseProduct(group.by_score).sum() / 2;
    for (const Column& column : group.columns) {
      auto by_own = gradient.segment(column.first_coordinate, column.coordinate_count);
      total += column.margin->log_likelihood(group.by_score.col(column.j), by_predictor_, by_own);
      total += column.margin->log_prior(by_own);
      for (Index a = 0; a < terms(); ++a)
        gradient(column.first_coefficient + a) += design.of(column.j).col(a).dot(by_predictor_);
    }
  }
  return total;
}

void MarginPosterior::learn_metric(const Vector& position, double rate) {
  move_to(position);
  for (Group& group : groups_) learn_metric(group, rate);
}

// The log likelihood is -z'K z / 2 + sum log(dz / dy). Its Fisher information pairs the
// derivatives of the scores through K, and adds, within each margin, the products of the
// derivatives of log(dz / dy) = log f + z^2 / 2.
void MarginPosterior::learn_metric(Group& group, double rate) const {
  const Matrix& scores = tables_[group.number].errors;
  const Index parameters = length(group.parameter_places);
  Matrix score_derivatives(scores.rows(), parameters);
  Matrix own = 0 * group.own_information;
  for (const Column& column : group.columns) {
    const Index count = terms() + column.coordinate_count;
    const auto by_parameter = [&](const Matrix& derivatives) {
      Matrix result(derivatives.rows(), count);
      result.leftCols(terms()) =
          derivatives.col(0).asDiagonal() * fixed_.design(group.number).of(column.j);
      result.rightCols(column.coordinate_count) = derivatives.rightCols(column.coordinate_count);
      return result;
    };
    const MarginDerivatives derivatives = column.margin->derivatives();
    score_derivatives.middleCols(column.first_parameter, count) = by_parameter(derivatives.score);
    const Matrix of_jacobian = by_parameter(derivatives.log_density +
                                            scores.col(column.j).asDiagonal() * derivatives.score);
    auto block = own.block(0, column.first_parameter, count, count);
    block = crossprod(of_jacobian, of_jacobian);
    block.diagonal().tail(column.coordinate_count) += derivatives.prior_information;
  }
  Matrix gram(parameters, parameters);
  tables_.kernels.gram(score_derivatives.data(), scores.rows(), parameters, gram.data());
  group.score_gram += rate * (gram - group.score_gram);
  group.own_information += rate * (own - group.own_information);
}

void MarginPosterior::prepare(const std::vector<const Matrix*>& precisions) {
  Matrix information = Matrix::Zero(size_, size_);
  for (Group& group : groups_) {
    const Matrix& precision = *precisions[group.number - owner_];
    const Indices& places = group.parameter_places;
    group.weights = Matrix::Identity(precision.rows(), precision.cols()) - precision;
    for (const Column& right : group.columns) {
      for (Index k = 0; k < terms() + right.coordinate_count; ++k) {
        const Index b = right.first_parameter + k;
        for (const Column& left : group.columns) {
          for (Index own = 0; own < terms() + left.coordinate_count; ++own) {
            const Index a = left.first_parameter + own;
            information(places[a], places[b]) +=
                precision(left.j, right.j) * group.score_gram(a, b) +
                (left.j == right.j ? group.own_information(own, b) : 0);
          }
        }
      }
    }
  }
  Vector from_prior = Vector::Zero(size_);
  from_prior.head(prior_.size()) = prior_.precision;
  set_information(information, from_prior, kDense);
}

void MarginPosterior::visit(Archive& archive) {
  for (Index k = 0; k < length(groups_); ++k) {
    archive.for_group(k, length(groups_), [&] {
      archive.field("margin_score_gram", groups_[k].score_gram);
      archive.field("margin_own_information", groups_[k].own_information);
    });
  }
}

}  // namespace corbayes
