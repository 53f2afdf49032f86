#include "models/copula/margin_posterior.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <stdexcept>
#include <utility>

namespace corbayes {

MarginPosterior::MarginPosterior(const std::vector<CopulaData>& groups)
    : prior_(groups[0].prior), size_(coefficient_count()) {
  for (Index g = 0; g < length(groups); ++g) {
    Part& part = parts_.emplace_back(Part{CopulaRows(groups[g])});
    if (part.rows.coefficient_count() != coefficient_count())
      throw std::invalid_argument("each coefficient needs one prior");
    Index widest = 2;
    for (Index j = 0; j < part.rows.order(); ++j) {
      const Index width = part.rows.margins[j]->coordinates().size();
      if (borrows(g, j) && width != parts_[0].width(j))
        throw std::invalid_argument("the groups' margins differ");
      part.own.push_back(borrows(g, j) ? parts_[0].own[j] : std::exchange(size_, size_ + width));
      for (Index a = 0; a < part.rows.terms(j); ++a)
        part.slots.push_back(part.rows.first_coefficient(j) + a);
      for (Index k = 0; k < width; ++k) part.slots.push_back(part.own[j] + k);
      part.starts.push_back(length(part.slots));
      widest = std::max(widest, width);
    }
    part.score_gram.setZero(length(part.slots), length(part.slots));
    part.own_information.setZero(part.rows.design.terms() + widest, length(part.slots));
    part.pull.resizeLike(part.rows.scores);
  }
}

Vector MarginPosterior::to_position(const Vector& coefficients) const {
  Vector position(size_);
  position.head(coefficient_count()) = coefficients;
  for (Index g = 0; g < groups(); ++g) {
    for (Index j = 0; j < rows(g).order(); ++j) {
      if (!borrows(g, j))
        position.segment(parts_[g].own[j], parts_[g].width(j)) = rows(g).margins[j]->coordinates();
    }
  }
  return position;
}

void MarginPosterior::move_to(const Vector& position) {
  if (position_.size() == position.size() && position_ == position) return;
  position_ = position;
  for (Part& part : parts_) {
    for (Index j = 0; j < part.rows.order(); ++j)
      part.rows.margins[j]->set_coordinates(position.segment(part.own[j], part.width(j)));
    part.rows.move(position.head(coefficient_count()));
  }
}

double MarginPosterior::log_density(const Vector& position, Vector& gradient) {
  if (!position.allFinite()) return -std::numeric_limits<double>::infinity();
  move_to(position);
  gradient.setZero();
  const Vector departure = position.head(coefficient_count()) - prior_.mean;
  gradient.head(coefficient_count()) = -prior_.precision.cwiseProduct(departure);
  double total = gradient.head(coefficient_count()).dot(departure) / 2;
  for (Index g = 0; g < groups(); ++g) {
    Part& part = parts_[g];
    const CopulaRows& own = part.rows;
    own.kernels->multiply(as_panel(own.scores), part.weights.data(), own.order(), part.pull.data());
    total += own.scores.cwiseProduct(part.pull).sum() / 2;
    for (Index j = 0; j < own.order(); ++j) {
      auto by_own = gradient.segment(part.own[j], part.width(j));
      total += own.margins[j]->log_likelihood(part.pull.col(j), by_predictor_, by_own);
      if (!borrows(g, j)) total += own.margins[j]->log_prior(by_own);
      for (Index a = 0; a < own.terms(j); ++a)
        gradient(own.first_coefficient(j) + a) += own.design.of(j).col(a).dot(by_predictor_);
    }
  }
  return total;
}

void MarginPosterior::learn_metric(const Vector& position, double rate) {
  move_to(position);
  for (Part& part : parts_) learn_metric(part, rate);
}

// The log likelihood is -z'K z / 2 + sum log(dz / dy). Its Fisher information pairs the
// derivatives of the scores through K, and adds, within each margin, the products of the
// derivatives of log(dz / dy) = log f + z^2 / 2.
void MarginPosterior::learn_metric(Part& part, double rate) {
  const CopulaRows& rows = part.rows;
  Matrix score_slopes(rows.scores.rows(), length(part.slots));
  Matrix own = 0 * part.own_information;
  for (Index j = 0; j < rows.order(); ++j) {
    const Index terms = rows.terms(j);
    const Index count = terms + part.width(j);
    if (count == 0) continue;
    const auto by_slot = [&](const Matrix& slopes) {
      Matrix result(slopes.rows(), count);
      result.leftCols(terms) = slopes.col(0).asDiagonal() * rows.design.of(j).leftCols(terms);
      result.rightCols(part.width(j)) = slopes.rightCols(part.width(j));
      return result;
    };
    const MarginSlopes slopes = rows.margins[j]->slopes();
    score_slopes.middleCols(part.starts[j], count) = by_slot(slopes.score);
    const Matrix stretch =
        by_slot(slopes.log_density + rows.scores.col(j).asDiagonal() * slopes.score);
    auto block = own.block(0, part.starts[j], count, count);
    block = crossprod(stretch, stretch);
    block.diagonal().tail(part.width(j)) += slopes.prior_information;
  }
  Matrix gram(length(part.slots), length(part.slots));
  rows.kernels->gram(score_slopes.data(), score_slopes.rows(), length(part.slots), gram.data());
  part.score_gram += rate * (gram - part.score_gram);
  part.own_information += rate * (own - part.own_information);
}

void MarginPosterior::prepare(const std::vector<const Matrix*>& precisions) {
  Matrix information = Matrix::Zero(size_, size_);
  for (Index g = 0; g < groups(); ++g) {
    Part& part = parts_[g];
    const Matrix& precision = *precisions[g];
    part.weights = Matrix::Identity(precision.rows(), precision.cols()) - precision;
    for (Index j = 0; j < precision.cols(); ++j) {
      for (Index b = part.starts[j]; b < part.starts[j + 1]; ++b) {
        for (Index i = 0; i < precision.rows(); ++i) {
          for (Index a = part.starts[i]; a < part.starts[i + 1]; ++a) {
            const double own = i == j ? part.own_information(a - part.starts[i], b) : 0;
            information(part.slots[a], part.slots[b]) +=
                precision(i, j) * part.score_gram(a, b) + own;
          }
        }
      }
    }
  }
  Vector from_prior = Vector::Zero(size_);
  from_prior.head(coefficient_count()) = prior_.precision;
  set_information(information, from_prior, kDense);
}

void MarginPosterior::visit(Archive& archive) {
  for (Index g = 0; g < groups(); ++g) {
    archive.for_group(g, groups(), [&] {
      archive.field("margin_score_gram", parts_[g].score_gram);
      archive.field("margin_own_information", parts_[g].own_information);
    });
  }
}

}  // namespace corbayes
