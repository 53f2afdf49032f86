#include "models/terms/lags/series.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace corbayes {
namespace {

// The correlation between a missing cell's old and new values, about their conditional mean. A
// negative one (Adler 1981) offsets the pull of the missing cells beside it.
constexpr double kMissingOverrelaxation = -0.7;

void copy_lagged(const Matrix& values, const Indices& rows, Index least, MatrixRef out) {
  for (Index c = 0; c < out.cols(); ++c) {
    const Index lag = least + c / values.cols();
    const double* const from = &values(0, c % values.cols());
    double* to = out.col(c).data();
    for (const Index row : rows) *to++ = from[row - lag];
  }
}

}  // namespace

Matrix Equation::lagged(const Matrix& values, Index least) const {
  Matrix result(length(rows), values.cols() * (order + 1 - least));
  copy_lagged(values, rows, least, result);
  return result;
}

Matrix Equation::filter() const {
  const Index p = coefficients.rows();
  Matrix result(p, p * (order + 1));
  result.leftCols(p).setIdentity();
  result.rightCols(p * order) = -coefficients;
  return result;
}

SeriesRows::SeriesRows(Tables& tables, std::vector<Equation> given)
    : equations(std::move(given)),
      tables_(tables),
      table_(tables[0]),
      missing_rows_(tables.columns()),
      changed_(tables.columns(), true) {
  for (const Equation& equation : equations) {
    order_ = std::max(order_, equation.order);
    errors_.emplace_back(length(equation.rows), table_.columns() * (equation.order + 1));
  }
  for (Index j = 0; j < table_.columns(); ++j) {
    for (Index i = 0; i < table_.rows(); ++i) {
      if (std::isnan(table_.y(i, j))) missing_rows_[j].push_back(i);
    }
  }
}

const Matrix& SeriesRows::precision(const Equation& equation) const {
  return equation.own_matrix == nullptr ? tables_.precision(0) : equation.own_matrix->precision();
}

Matrix::ConstColsBlockXpr SeriesRows::present(Index k) const {
  return errors_[k].leftCols(table_.columns());
}

Matrix::ConstColsBlockXpr SeriesRows::past(Index k) const {
  return errors_[k].rightCols(equations[k].coefficients.cols());
}

void SeriesRows::read_errors(Index k) {
  copy_lagged(table_.errors, equations[k].rows, 0, errors_[k]);
}

void SeriesRows::find_innovations(Index k) {
  Equation& equation = equations[k];
  const Matrix weights = equation.filter().transpose();
  equation.innovations.resize(length(equation.rows), table_.columns());
  tables_.kernels.multiply(as_panel(errors_[k]), weights.data(), weights.cols(),
                           equation.innovations.data());
}

void SeriesRows::mark_as_followed() {
  followed_ = table_.errors;
  changed_.assign(changed_.size(), false);
}

void SeriesRows::follow_errors() {
  const auto count = std::count(changed_.begin(), changed_.end(), true);
  if (count == 1) {
    follow_column(std::find(changed_.begin(), changed_.end(), true) - changed_.begin());
  } else if (count > 1) {
    update_coefficients([](Index, ConstMatrixRef, ConstMatrixRef) {}, [] {});
  }
}

// Column j of each of B_0 to B_m.
Matrix SeriesRows::filter_of_column(const Equation& equation, Index j) const {
  Matrix columns = Matrix::Zero(table_.columns(), equation.order + 1);
  columns(j, 0) = 1;
  for (Index l = 1; l <= equation.order; ++l)
    columns.col(l) = -equation.coefficients.col((l - 1) * table_.columns() + j);
  return columns;
}

void SeriesRows::follow_column(Index j) {
  work_ = table_.errors.col(j) - followed_.col(j);
  followed_.col(j) = table_.errors.col(j);
  changed_[j] = false;
  for (Equation& equation : equations) {
    const Index count = length(equation.rows);
    steps_.resize(table_.rows(), order_ + 1);
    for (Index l = 0; l <= equation.order; ++l) {
      for (Index i = 0; i < count; ++i) steps_(i, l) = work_(equation.rows[i] - l);
    }
    equation.innovations.col(j) += steps_.col(0).head(count);
    if (equation.order == 0) continue;
    const Matrix filter = filter_of_column(equation, j);
    tables_.kernels.add_outer(as_panel(steps_.block(0, 1, count, equation.order)),
                              as_panel(filter.rightCols(equation.order)),
                              equation.innovations.data(), count);
  }
}

Scatter SeriesRows::scatter() {
  follow_errors();
  Scatter total{Matrix::Zero(table_.columns(), table_.columns())};
  Matrix own(table_.columns(), table_.columns());
  for (const Equation& equation : equations) {
    if (equation.own_matrix != nullptr) continue;
    tables_.kernels.gram(equation.innovations.data(), length(equation.rows), table_.columns(),
                         own.data());
    total.sum += own;
    total.n += static_cast<double>(equation.rows.size());
  }
  return total;
}

Vector SeriesRows::row_log_likelihoods() {
  follow_errors();
  Vector result(table_.rows());
  for (const Equation& equation : equations) {
    const Matrix& innovations = equation.innovations;
    const Vector squares =
        product(innovations, precision(equation)).cwiseProduct(innovations).rowwise().sum();
    for (Index i = 0; i < squares.size(); ++i) result(equation.rows[i]) = -squares(i) / 2;
  }
  return result;
}

// With b_l the column's part of B_l, an innovation u of row t adds -b_l'K u to the gradient of the
// cell in row t - l, and b_l'K b_m to the precision between those of the rows t - l and t - m.
BandedLaw& SeriesRows::column_law(Index j) {
  follow_errors();
  law_.gradient.setZero(table_.rows());
  law_.band.setZero(table_.rows(), order_ + 1);
  work_.resize(table_.rows());
  for (const Equation& equation : equations) {
    const Matrix filter = filter_of_column(equation, j);
    const Matrix weighted = product(precision(equation), filter);
    for (Index l = 0; l <= equation.order; ++l) {
      tables_.kernels.times(as_panel(equation.innovations), &weighted(0, l), nullptr, work_.data());
      const double* pull = work_.data();
      for (const Index row : equation.rows) law_.gradient(row - l) -= *pull++;
      for (Index m = 0; m <= l; ++m) {
        const double entry = filter.col(m).dot(weighted.col(l));
        double* const band = &law_.band(0, l - m);
        for (const Index row : equation.rows) band[row - l] += entry;
      }
    }
  }
  return law_;
}

void SeriesRows::move_missing_cells(Index j, Rng& rng) {
  column_law(j);
  const double noise_share = std::sqrt(1 - kMissingOverrelaxation * kMissingOverrelaxation);
  for (const Index row : missing_rows_[j]) {
    const double variance = 1 / law_.band(row, 0);
    const double step = (1 - kMissingOverrelaxation) * law_.gradient(row) * variance +
                        noise_share * std::sqrt(variance) * rng.normal();
    table_.latent(row, j) += table_.sd(j) * step;
    table_.errors(row, j) += step;
    law_.follow_step(row, step);
  }
  changed_[j] = true;
}

// The column's errors e have a density proportional to exp(h'e - e'Q e / 2). Let w be normal with
// the mean (c I - Q) e and the covariance c I - Q (Marnissi et al. 2018). Given w, the errors are
// independent, with the precision c and the mean (h + w) / c. That mean is e plus the gradient and
// the noise of w, over c.
//
// With c the largest sum of the sizes of a row of Q, c I - Q is a sum of terms of rank one, each
// for a cell or for a pair of cells.
double SeriesRows::make_independent(Index j, Vector& centre, Rng& rng) {
  move_missing_cells(j, rng);
  const Index n = table_.rows();
  centre = law_.band.col(0);
  for (Index m = 1; m <= order_; ++m) {
    const auto pairs = law_.band.col(m).head(n - m).array();
    centre.head(n - m).array() += pairs.abs();
    centre.tail(n - m).array() += pairs.abs();
    rng.fill_normal(work_);
    work_.head(n - m).array() *= pairs.abs().sqrt();
    law_.gradient.head(n - m) += work_.head(n - m);
    law_.gradient.tail(n - m).array() -= pairs.sign() * work_.head(n - m).array();
  }
  const double precision = centre.maxCoeff();
  if (!(precision > 0 && std::isfinite(precision))) throw SingularMatrix();
  rng.fill_normal(work_);
  law_.gradient.array() += (precision - centre.array()).sqrt() * work_.array();
  centre = table_.errors.col(j) + law_.gradient * (1 / precision);
  return 1 / std::sqrt(precision);
}

}  // namespace corbayes
