#include "math/linalg.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace corbayes {
namespace {

// Cliques are small and factored by the million. Up to this order, plain loops cost less than calls
// of the vector kernels.
constexpr Index kSmallOrder = 10;

// Up to this order, sweeps invert a matrix sooner than its Cholesky factor would.
constexpr Index kMostSweptOrder = 48;

// The pivots are the squared Cholesky diagonal. Only the upper triangle is read.
double invert_by_sweeps(MatrixRef a) {
  const Index order = a.rows();
  const Index stride = padded(order);
  alignas(64) double swept[kMostSweptOrder * (kMostSweptOrder + 1)];
  double pivots[kMostSweptOrder];
  for (Index j = 0; j < order; ++j) {
    std::fill_n(swept + (j + 1) * stride - kMostLanes, kMostLanes, 0.0);
    for (Index i = 0; i <= j; ++i) swept[i + j * stride] = swept[j + i * stride] = a(i, j);
  }
  if (!loaded_kernels.sweep_pivots({swept, stride, order}, order, true, pivots))
    return std::numeric_limits<double>::quiet_NaN();
  for (Index j = 0; j < order; ++j) {
    for (Index i = 0; i <= j; ++i) a(j, i) = a(i, j) = -swept[i + j * stride];
  }
  return sum_log(Eigen::Map<const Vector>(pivots, order));
}

// The lower triangle holds U' meanwhile, so that each row of U is one product.
bool factor_by_columns(MatrixRef a) {
  const Index order = a.rows();
  for (Index k = 0; k < order; ++k) {
    double pivot = a(k, k);
    loaded_kernels.times({&a(k, 0), a.outerStride(), order - k, k}, &a(0, k), nullptr, &a(k, k));
    pivot -= a(k, k);
    if (!(pivot > 0 && std::isfinite(pivot))) return false;
    a(k, k) = std::sqrt(pivot);
    const double reciprocal = 1 / a(k, k);
    for (Index j = k + 1; j < order; ++j) a(j, k) = a(k, j) = (a(k, j) - a(j, k)) * reciprocal;
  }
  for (Index k = 0; k < order; ++k) a.col(k).tail(order - 1 - k).setZero();
  return true;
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
  if (order > kSmallOrder) return factor_by_columns(a);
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
    loaded_kernels.times_upper({u.data(), u.outerStride(), j, j}, column, column);
    u.col(j).head(j) *= -reciprocal;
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
  if (a.rows() <= kMostSweptOrder) return invert_by_sweeps(a);
  if (!factor_upper(a)) return std::numeric_limits<double>::quiet_NaN();
  const double log_det = 2 * sum_log(a.diagonal());
  invert_upper(a);
  const Index order = a.rows();
  Vector row(order);
  for (Index j = 0; j < order; ++j) {
    row.tail(order - j) = a.row(j).tail(order - j);
    loaded_kernels.times({&a(0, j), a.outerStride(), j + 1, order - j}, &row(j), nullptr, &a(0, j));
    for (Index i = 0; i < j; ++i) a(j, i) = a(i, j);
  }
  return log_det;
}

// NOLINTNEXTLINE(performance-unnecessary-value-param): the copy is of a reference, written through.
double invert_or_throw(MatrixRef a) {
  const double log_det = invert_positive_definite(a);
  if (!std::isfinite(log_det)) throw SingularMatrix();
  return log_det;
}

void multiply_small(const Matrix& a, const double* x, Index order, double* out) {
  loaded_kernels.times({a.data(), a.rows(), order, order}, x, nullptr, out);
}

void multiply_small_transposed(const Matrix& a, const double* x, Index order, double* out) {
  loaded_kernels.dots({a.data(), a.rows(), order, order}, x, false, out);
}

void add_outer_small(const double* x, const double* y, Index order, MatrixRef a) {
  loaded_kernels.add_outer({x, order, order, 1}, {y, order, order, 1}, a.data(), a.outerStride());
}

// The product of a few moderate numbers is safe, and the processor works on several at once.
double sum_log(ConstVectorRef x) {
  constexpr double kLarge = 1e100;
  constexpr Index kFew = 8;
  const auto is_moderate = [](double value) { return value < kLarge && value > 1 / kLarge; };
  double total = 0;
  double running = 1;
  const auto include = [&](double factor) {
    running *= factor;
    if (is_moderate(running)) return;
    total += std::log(running);
    running = 1;
  };
  Index i = 0;
  for (; i + kFew <= x.size(); i += kFew) {
    const Eigen::Map<const Eigen::Array<double, kFew, 1>> few(x.data() + i);
    if (few.minCoeff() > 1e-12 && few.maxCoeff() < 1e12) {
      include(few.prod());
    } else {
      for (Index k = 0; k < kFew; ++k) include(few(k));
    }
  }
  for (; i < x.size(); ++i) include(x(i));
  return total + std::log(running);
}

Vector exponentials(ConstVectorRef x, double factor) {
  Vector result(x.size());
  loaded_kernels.exponentials(x.data(), factor, x.size(), result.data());
  return result;
}

Vector logarithms(ConstVectorRef x) {
  Vector result(x.size());
  loaded_kernels.logarithms(x.data(), x.size(), result.data());
  return result;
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

Vector entries_at(const Vector& source, const Indices& places) {
  Vector result(length(places));
  for (Index k = 0; k < result.size(); ++k) result(k) = source(places[k]);
  return result;
}

Matrix crossprod(ConstMatrixRef a, ConstMatrixRef b) {
  Matrix result(a.cols(), b.cols());
  for (Index j = 0; j < b.cols(); ++j)
    loaded_kernels.dots(as_panel(a), b.col(j).data(), false, result.col(j).data());
  return result;
}

Matrix product(ConstMatrixRef a, ConstMatrixRef b) {
  Matrix result = Matrix::Zero(a.rows(), b.cols());
  const Matrix across = b.transpose();
  loaded_kernels.add_outer(as_panel(a), as_panel(across), result.data(), result.rows());
  return result;
}

}  // namespace corbayes
