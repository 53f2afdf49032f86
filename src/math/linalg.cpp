#include "math/linalg.h"

#include <Eigen/Cholesky>
#include <cmath>
#include <limits>

namespace corbayes {
namespace {

// Cliques are small and factored by the million; below this order the set-up of Eigen's blocked
// routines costs more than the arithmetic.
constexpr Index kBlockedOrder = 48;

// Gauss-Jordan sweeps on the upper triangle. The pivots are the squared Cholesky diagonal.
double invert_by_sweeps(MatrixRef a) {
  const Index order = a.rows();
  Eigen::Matrix<double, kBlockedOrder, 1> column;
  Eigen::Matrix<double, kBlockedOrder, 1> pivots;
  for (Index k = 0; k < order; ++k) {
    pivots(k) = a(k, k);
    if (!(pivots(k) > 0)) return std::numeric_limits<double>::quiet_NaN();
    const double reciprocal = 1 / pivots(k);
    for (Index i = 0; i < k; ++i) column(i) = a(i, k);
    for (Index i = k; i < order; ++i) column(i) = a(k, i);
    for (Index j = 0; j < order; ++j) {
      const double factor = column(j) * reciprocal;
      double* target = &a(0, j);
      for (Index i = 0; i <= j; ++i) target[i] -= factor * column(i);
    }
    for (Index i = 0; i < k; ++i) a(i, k) = column(i) * reciprocal;
    for (Index i = k; i < order; ++i) a(k, i) = column(i) * reciprocal;
    a(k, k) = -reciprocal;
  }
  for (Index j = 0; j < order; ++j) {
    for (Index i = 0; i <= j; ++i) a(j, i) = a(i, j) = -a(i, j);
  }
  return sum_log(pivots.head(order));
}

// Rows `row` on of multiply_small(), kRows at a time; returns the first row left.
template <int kRows>
Index multiply_rows(const Matrix& a, const double* x, Index order, Index row, double* out) {
  using Rows = Eigen::Matrix<double, kRows, 1>;
  for (; row + kRows <= order; row += kRows) {
    Rows sum = Rows::Zero();
    for (Index j = 0; j < order; ++j) sum += x[j] * Eigen::Map<const Rows>(&a(row, j));
    Eigen::Map<Rows>(out + row) = sum;
  }
  return row;
}

template <int kRows>
Index add_outer_rows(const double* x, const double* y, Index order, Index row, MatrixRef& a) {
  using Rows = Eigen::Matrix<double, kRows, 1>;
  for (; row + kRows <= order; row += kRows) {
    const Rows part = Eigen::Map<const Rows>(x + row);
    for (Index j = 0; j < order; ++j) Eigen::Map<Rows>(&a(row, j)) += y[j] * part;
  }
  return row;
}

}  // namespace

void gather(const Matrix& source, const Indices& members, MatrixRef out) {
  for (Index j = 0; j < out.cols(); ++j) {
    const double* column = &source(0, members[j]);
    for (Index i = 0; i < out.rows(); ++i) out(i, j) = column[members[i]];
  }
}

bool factor_upper(MatrixRef a) {
  const Index order = a.rows();
  if (order > kBlockedOrder) {
    const Eigen::LLT<Matrix> factor(a);
    a = factor.matrixU();
    return factor.info() == Eigen::Success && a.diagonal().allFinite();
  }
  for (Index k = 0; k < order; ++k) {
    const double* above = &a(0, k);
    double reciprocal = 0;
    for (Index j = k; j < order; ++j) {
      const double* column = &a(0, j);
      double entry = column[k];
      for (Index i = 0; i < k; ++i) entry -= above[i] * column[i];
      if (j == k) {
        if (!(entry > 0)) return false;
        reciprocal = 1 / std::sqrt(entry);
      } else {
        a(j, k) = 0;
      }
      a(k, j) = entry * reciprocal;
    }
  }
  return true;
}

void invert_upper(MatrixRef u) {
  for (Index j = 0; j < u.cols(); ++j) {
    double* column = &u(0, j);
    const double reciprocal = 1 / column[j];
    for (Index k = 0; k < j; ++k) {
      const double factor = -column[k] * reciprocal;
      const double* inverted = &u(0, k);
      for (Index i = 0; i < k; ++i) column[i] += factor * inverted[i];
      column[k] = factor * inverted[k];
    }
    column[j] = reciprocal;
  }
}

void solve_upper(ConstMatrixRef u, VectorRef x) {
  for (Index j = x.size() - 1; j >= 0; --j) {
    x(j) /= u(j, j);
    x.head(j) -= x(j) * u.col(j).head(j);
  }
}

void solve_upper_transposed(ConstMatrixRef u, VectorRef x) {
  for (Index j = 0; j < x.size(); ++j) x(j) = (x(j) - u.col(j).head(j).dot(x.head(j))) / u(j, j);
}

double invert_positive_definite(MatrixRef a) {
  if (a.rows() <= kBlockedOrder) return invert_by_sweeps(a);
  if (!factor_upper(a)) return std::numeric_limits<double>::quiet_NaN();
  const double log_det = 2 * sum_log(a.diagonal());
  invert_upper(a);
  const Matrix root = a.transpose();
  a = crossprod(root, root);
  return log_det;
}

// NOLINTNEXTLINE(performance-unnecessary-value-param): the copy is of a reference, written through.
double invert_or_throw(MatrixRef a) {
  const double log_det = invert_positive_definite(a);
  if (!std::isfinite(log_det)) throw SingularMatrix();
  return log_det;
}

void multiply_small(const Matrix& a, const double* x, Index order, double* out) {
  Index row = multiply_rows<8>(a, x, order, 0, out);
  row = multiply_rows<4>(a, x, order, row, out);
  row = multiply_rows<2>(a, x, order, row, out);
  multiply_rows<1>(a, x, order, row, out);
}

void multiply_small_transposed(const Matrix& a, const double* x, Index order, double* out) {
  const Eigen::Map<const Vector> vector(x, order);
  for (Index j = 0; j < order; ++j) out[j] = a.col(j).head(order).dot(vector);
}

void add_outer_small(const double* x, const double* y, Index order, MatrixRef a) {
  Index row = add_outer_rows<8>(x, y, order, 0, a);
  row = add_outer_rows<4>(x, y, order, row, a);
  row = add_outer_rows<2>(x, y, order, row, a);
  add_outer_rows<1>(x, y, order, row, a);
}

double sum_log(ConstVectorRef x) {
  constexpr double kLarge = 1e100;
  double total = 0;
  double running = 1;
  for (Index i = 0; i < x.size(); ++i) {
    running *= x(i);
    if (running > kLarge || running < 1 / kLarge) {
      total += std::log(running);
      running = 1;
    }
  }
  return total + std::log(running);
}

void scale_symmetric(const Vector& factors, Matrix& a) {
  for (Index j = 0; j < a.cols(); ++j) a.col(j).array() *= factors(j) * factors.array();
}

Matrix to_correlation(const Matrix& a) {
  Matrix result = a;
  scale_symmetric(a.diagonal().cwiseSqrt().cwiseInverse(), result);
  result.diagonal().setOnes();
  return result;
}

Matrix crossprod(ConstMatrixRef a, ConstMatrixRef b) { return a.transpose() * b; }

Matrix product(ConstMatrixRef a, ConstMatrixRef b) { return a * b; }

}  // namespace corbayes
