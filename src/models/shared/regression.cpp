#include "models/shared/regression.h"

#include <cmath>
#include <utility>

namespace corbayes {
namespace {

// The design is orthogonal, so the rows of B are independent normals given K. Row a departs from
// least squares with precision x_a'x_a K + P and linear term P (m - b), under the prior N(m, P^-1).
Matrix draw_own_coefficients(const Vector& design_squares, Matrix least_squares,
                             const CoefficientPrior& prior, const CurrentMatrix& matrix,
                             BandCholesky& root, Rng& rng) {
  const Eigen::Map<const Matrix> precisions(prior.precision.data(), least_squares.rows(),
                                            least_squares.cols());
  const Eigen::Map<const Matrix> means(prior.mean.data(), precisions.rows(), precisions.cols());
  for (Index a = 0; a < least_squares.rows(); ++a) {
    root.factor(matrix.precision(), design_squares(a), precisions.row(a), matrix.bandwidth());
    Vector departure = precisions.row(a).cwiseProduct(means.row(a) - least_squares.row(a));
    draw_normal(root, departure, rng);
    least_squares.row(a) += departure;
  }
  return least_squares;
}

}  // namespace

void draw_normal(const BandCholesky& root, Vector& linear, Rng& rng) {
  root.solve_transposed(linear);
  for (Index j = 0; j < linear.size(); ++j) linear(j) += rng.normal();
  root.solve(linear);
}

// Each row starts a random multiple of one standard error from least squares, along a column of
// the residual scatter so that the start respects strong correlations.
SummaryRegression::SummaryRegression(RegressionSummary summary, Rng& rng)
    : summary_(std::move(summary)),
      coefficients_(summary_.least_squares),
      scatter_(summary_.residual) {
  for (Index a = 0; a < coefficients_.rows(); ++a) {
    const Index j = rng.below(coefficients_.cols());
    const double norm = std::sqrt(scatter_.sum(j, j) * scatter_.n * summary_.design_squares(a));
    if (norm > 0) coefficients_.row(a) += 2 * rng.normal() / norm * scatter_.sum.row(j);
  }
}

const Scatter& SummaryRegression::scatter(Index bandwidth) {
  const Matrix departure = (coefficients_ - summary_.least_squares).transpose() *
                           summary_.design_squares.cwiseSqrt().asDiagonal();
  for_band_columns(departure.rows(), bandwidth, [&](Index j, Index first, Index count) {
    auto column = scatter_.sum.col(j).segment(first, count);
    column = summary_.residual.sum.col(j).segment(first, count);
    for (Index a = 0; a < departure.cols(); ++a) {
      column += departure(j, a) * departure.col(a).segment(first, count);
    }
  });
  return scatter_;
}

void SummaryRegression::update(const CurrentMatrix& matrix, Rng& rng) {
  coefficients_ = draw_own_coefficients(summary_.design_squares, summary_.least_squares,
                                        summary_.prior, matrix, root_, rng);
}

RowRegression::RowRegression(const Kernels& kernels, Design design, CoefficientPrior prior,
                             Vector start)
    : kernels_(&kernels),
      design_(std::move(design)),
      prior_(std::move(prior)),
      coefficients_(std::move(start)) {
  design_.predict(coefficients_, mean_);
  if (design_.shared) find_design_products(Vector::Ones(design_.rows()));
}

void RowRegression::find_design_products(const Vector& weights) {
  Matrix beside(design_.rows(), design_.terms() * design_.variables);
  for (Index j = 0; j < design_.variables; ++j) {
    beside.middleCols(j * design_.terms(), design_.terms()) =
        weights.cwiseSqrt().asDiagonal() * design_.of(j);
  }
  design_products_.resize(beside.cols(), beside.cols());
  kernels_->gram(beside.data(), beside.rows(), beside.cols(), design_products_.data());
}

void RowRegression::update(const Matrix& y, const CurrentMatrix& matrix, Rng& rng) {
  if (design_.terms() == 0) return;
  if (design_.shared) {
    update_shared(y, matrix.precision(), rng);
  } else {
    const Vector squares = design_.x.colwise().squaredNorm();
    const Matrix least_squares = squares.cwiseInverse().asDiagonal() * crossprod(design_.x, y);
    Eigen::Map<Matrix>(coefficients_.data(), design_.terms(), design_.variables) =
        draw_own_coefficients(squares, least_squares, prior_, matrix, root_, rng);
  }
  design_.predict(coefficients_, mean_);
}

// Weights spoil the design's orthogonality a little, so the terms are drawn in turn.
void RowRegression::update(const Matrix& y, const Vector& weights, const CurrentMatrix& matrix,
                           Rng& rng) {
  if (design_.terms() == 0) return;
  if (weights.size() == 0) {
    update(y, matrix, rng);
    return;
  }
  if (design_.shared) {
    find_design_products(weights);
    update_shared(weights.asDiagonal() * y, matrix.precision(), rng);
  } else {
    Eigen::Map<Matrix> coefficients(coefficients_.data(), design_.terms(), design_.variables);
    const Eigen::Map<const Matrix> precisions(prior_.precision.data(), design_.terms(),
                                              design_.variables);
    const Eigen::Map<const Matrix> means(prior_.mean.data(), design_.terms(), design_.variables);
    weighted_ = y - mean_;
    for (Index a = 0; a < design_.terms(); ++a) {
      const Vector column = weights.cwiseProduct(design_.x.col(a));
      const Vector squares = Vector::Constant(1, column.dot(design_.x.col(a)));
      const Matrix drawn = draw_own_coefficients(
          squares, coefficients.row(a) + crossprod(column, weighted_) / squares(0),
          {precisions.row(a), means.row(a)}, matrix, root_, rng);
      for (Index j = 0; j < y.cols(); ++j)
        weighted_.col(j) -= (drawn(j) - coefficients(a, j)) * design_.x.col(a);
      coefficients.row(a) = drawn;
    }
  }
  design_.predict(coefficients_, mean_);
}

void RowRegression::update_shared(const Matrix& y, const Matrix& precision, Rng& rng) {
  Matrix information = Matrix::Zero(design_.terms(), design_.terms());
  coefficients_ = prior_.linear_term();
  add_shared_evidence(y, precision, information, coefficients_);
  root_.factor(information, 1, prior_.precision, kDense);
  draw_normal(root_, coefficients_, rng);
}

// Generalised least squares: information sum K_jl X_j'X_l, and linear term sum X_j'(Y K)_j.
void RowRegression::add_shared_evidence(const Matrix& y, const Matrix& precision,
                                        Matrix& information, Vector& linear) {
  const Index terms = design_.terms();
  for (Index l = 0; l < y.cols(); ++l) {
    Index first = 0;
    Index end = y.cols();
    while (first < l && precision(first, l) == 0) ++first;
    while (end > l + 1 && precision(end - 1, l) == 0) --end;
    for (Index b = 0; b < terms; ++b) {
      kernels_->times({&design_products_(first * terms, l * terms + b), terms, terms, end - first},
                      &precision(first, l), &information(0, b), &information(0, b));
    }
  }
  weighted_.resize(y.rows(), y.cols());
  kernels_->multiply(as_panel(y), precision.data(), y.cols(), weighted_.data());
  linear += crossprod(design_.x, Eigen::Map<const Vector>(weighted_.data(), y.size()));
}

// With each variable's own coefficients, the information is the Kronecker product of K and X'W X.
void RowRegression::add_evidence(const Matrix& y, const Vector& weights, const Matrix& precision,
                                 Matrix& information, Vector& linear) {
  const bool weighs = weights.size() > 0;
  if (design_.shared) {
    if (weighs) find_design_products(weights);
    add_shared_evidence(weighs ? Matrix(weights.asDiagonal() * y) : y, precision, information,
                        linear);
    return;
  }
  const Index terms = design_.terms();
  weighted_ = weighs ? Matrix(weights.asDiagonal() * design_.x) : design_.x;
  const Matrix squares = crossprod(weighted_, design_.x);
  for (Index l = 0; l < y.cols(); ++l) {
    for (Index j = 0; j < y.cols(); ++j)
      information.block(j * terms, l * terms, terms, terms) += precision(j, l) * squares;
  }
  Eigen::Map<Matrix>(linear.data(), terms, y.cols()) += product(crossprod(weighted_, y), precision);
}

void RowRegression::set_coefficients(const Vector& coefficients) {
  coefficients_ = coefficients;
  design_.predict(coefficients_, mean_);
}

void RowRegression::visit(Archive& archive) {
  archive.field("coef", coefficients_);
  design_.predict(coefficients_, mean_);
}

}  // namespace corbayes
