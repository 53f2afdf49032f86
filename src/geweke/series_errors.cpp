#include "geweke/series_errors.h"

#include <algorithm>
#include <utility>

namespace corbayes::geweke {
namespace {

// Takes a normal vector with the covariance `from` to one with the covariance `to`.
Vector with_covariance(Vector values, Matrix from, Matrix to) {
  if (!factor_upper(from) || !factor_upper(to)) throw SingularMatrix();
  solve_upper_transposed(from, values);
  return crossprod(to, values);
}

}  // namespace

SeriesErrors::SeriesErrors(Index order, Indices earlier, Indices unit)
    : order_(order), earlier_(std::move(earlier)), unit_(std::move(unit)) {}

// A first draw has none of these families, and its rows are independent.
double SeriesErrors::coefficient(const Draw& draw, Index row, Index lag, Index to,
                                 Index from) const {
  if (!draw.has("lag")) return 0;
  const Index p = draw.matrix.rows();
  const Index place = to + p * (from + p * (lag - 1));
  const Index before = earlier_.at(row);
  const Index units = length(draw.values("unit_lag")) / (p * p * order_);
  const double value = before < order_
                           ? draw.value("early_lag", p * p * before * (before - 1) / 2 + place)
                       : units > 0 ? draw.value("unit_lag", unit_.at(row) + units * place)
                                   : draw.value("lag", place);
  return value * draw.sd(from) / draw.sd(to);
}

Matrix SeriesErrors::innovation_covariance(const Draw& draw, Index row) const {
  Matrix result = draw.matrix;
  if (earlier_.at(row) >= order_ || !draw.has("early_cov")) return result;
  for (Index k = 0; k < result.size(); ++k) {
    result(k) = draw.value("early_cov", earlier_[row] * result.size() + k) /
                (draw.sd(k % result.rows()) * draw.sd(k / result.rows()));
  }
  return result;
}

Vector SeriesErrors::expected(const Draw& draw, const Matrix& errors, Index row) const {
  Vector mean = Vector::Zero(errors.cols());
  for (Index lag = 1; lag <= std::min(order_, earlier_.at(row)); ++lag) {
    for (Index to = 0; to < errors.cols(); ++to) {
      for (Index from = 0; from < errors.cols(); ++from)
        mean(to) += coefficient(draw, row, lag, to, from) * errors(row - lag, from);
    }
  }
  return mean;
}

Matrix SeriesErrors::from_independent(const Draw& draw, const Matrix& rows) const {
  Matrix errors = rows;
  for (Index i = 0; i < rows.rows() && is_used(); ++i) {
    errors.row(i) = expected(draw, errors, i) +
                    with_covariance(rows.row(i), draw.matrix, innovation_covariance(draw, i));
  }
  return errors;
}

Matrix SeriesErrors::to_independent(const Draw& draw, const Matrix& errors) const {
  Matrix rows = errors;
  for (Index i = 0; i < rows.rows() && is_used(); ++i) {
    rows.row(i) = with_covariance(errors.row(i).transpose() - expected(draw, errors, i),
                                  innovation_covariance(draw, i), draw.matrix);
  }
  return rows;
}

// An innovation is independent of the row before it, and so of any bounded function of that.
void SeriesErrors::measure(const Draw& draw, const Matrix& errors, Statistics& statistics) const {
  if (!is_used()) return;
  const Matrix rows = to_independent(draw, errors);
  const Vector squares = mean_squares(rows, draw.matrix);
  for (Index i = 0; i < rows.rows(); ++i) {
    statistics[earlier_[i] < order_ ? "early_fit" : "later_fit"].add(squares(i) - 1);
    if (earlier_[i] == 0) continue;
    const Vector mean = expected(draw, errors, i);
    for (Index j = 0; j < rows.cols(); ++j) {
      const double innovation = rows(i, j) / std::sqrt(draw.matrix(j, j));
      statistics["by_forecast"].add(innovation * std::tanh(mean(j)));
      statistics["by_own_past"].add(innovation * std::tanh(errors(i - 1, j)));
      statistics["by_other_past"].add(innovation * std::tanh(errors(i - 1, (j + 1) % rows.cols())));
    }
  }
}

}  // namespace corbayes::geweke
