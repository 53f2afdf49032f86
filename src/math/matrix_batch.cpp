#include "math/matrix_batch.h"

namespace corbayes {
namespace {

// Some columns of a batch's entries, evenly spaced.
struct Columns {
  const Matrix& entries;
  Index first, step;
};

// Adds to `out` the `sign` times the sum of the products of `count` pairs of columns. A strip of
// the sum stays in registers.
void add_products(Columns a, Columns b, Index count, double sign, VectorRef out) {
  const auto add_strip = [&](auto sum, Index row) {
    using Strip = decltype(sum);
    const double* left = a.entries.data() + row + a.first * out.size();
    const double* right = b.entries.data() + row + b.first * out.size();
    for (Index k = 0; k < count; ++k)
      sum +=
          Strip::Map(left + k * a.step * out.size()) * Strip::Map(right + k * b.step * out.size());
    Strip::Map(&out(row)) += sign * sum;
  };
  constexpr int kStrip = 8;
  Index row = 0;
  if (count == 0) return;
  for (; row + kStrip <= out.size(); row += kStrip)
    add_strip(Eigen::Array<double, kStrip, 1>::Zero().eval(), row);
  for (; row < out.size(); ++row) add_strip(Eigen::Array<double, 1, 1>::Zero().eval(), row);
}

}  // namespace

MatrixBatch MatrixBatch::block(Index first_row, Index first_column, Index rows,
                               Index columns) const {
  MatrixBatch result(count(), rows, columns);
  for (Index j = 0; j < columns; ++j) {
    for (Index i = 0; i < rows; ++i) result(i, j) = (*this)(first_row + i, first_column + j);
  }
  return result;
}

void MatrixBatch::add(const Matrix& common) {
  for (Index k = 0; k < common.size(); ++k) entries.col(k).array() += common(k);
}

void MatrixBatch::add_kronecker(const Matrix& left, const MatrixBatch& right) {
  for (Index l = 0; l < left.cols(); ++l) {
    for (Index j = 0; j < left.rows(); ++j) {
      if (left(j, l) == 0) continue;
      for (Index b = 0; b < right.columns(); ++b) {
        entries.middleCols(j * right.rows() + rows_ * (l * right.columns() + b), right.rows()) +=
            left(j, l) * right.entries.middleCols(b * right.rows(), right.rows());
      }
    }
  }
}

// A single matrix has the usual layout, and may be large.
void MatrixBatch::factor() {
  if (count() == 1) {
    if (!factor_upper(Eigen::Map<Matrix>(entries.data(), rows_, rows_))) throw SingularMatrix();
    return;
  }
  MatrixBatch& u = *this;
  for (Index j = 0; j < rows_; ++j) {
    for (Index i = 0; i <= j; ++i) {
      add_products({entries, rows_ * i, 1}, {entries, rows_ * j, 1}, i, -1,
                   entries.col(i + rows_ * j));
      if (i < j) u(i, j) /= u(i, i);
    }
    if (!(u(j, j) > 0).all()) throw SingularMatrix();
    u(j, j) = u(j, j).sqrt();
  }
}

void MatrixBatch::solve(Matrix& x) const {
  for (Index first = 0; first < x.cols(); first += rows_) {
    for (Index j = rows_ - 1; j >= 0; --j) {
      add_products({entries, j + rows_ * (j + 1), rows_}, {x, first + j + 1, 1}, rows_ - 1 - j, -1,
                   x.col(first + j));
      x.col(first + j).array() /= (*this)(j, j);
    }
  }
}

void MatrixBatch::solve_transposed(Matrix& x) const {
  for (Index first = 0; first < x.cols(); first += rows_) {
    for (Index j = 0; j < rows_; ++j) {
      add_products({entries, rows_ * j, 1}, {x, first, 1}, j, -1, x.col(first + j));
      x.col(first + j).array() /= (*this)(j, j);
    }
  }
}

MatrixBatch product(const MatrixBatch& a, const MatrixBatch& b) {
  MatrixBatch result(a.count(), a.rows(), b.columns());
  for (Index j = 0; j < b.columns(); ++j) {
    for (Index i = 0; i < a.rows(); ++i) {
      add_products({a.entries, i, a.rows()}, {b.entries, b.rows() * j, 1}, b.rows(), 1,
                   result.entries.col(i + a.rows() * j));
    }
  }
  return result;
}

MatrixBatch crossprod(const MatrixBatch& a, const MatrixBatch& b) {
  MatrixBatch result(a.count(), a.columns(), b.columns());
  for (Index j = 0; j < b.columns(); ++j) {
    for (Index i = 0; i < a.columns(); ++i) {
      add_products({a.entries, a.rows() * i, 1}, {b.entries, b.rows() * j, 1}, b.rows(), 1,
                   result.entries.col(i + a.columns() * j));
    }
  }
  return result;
}

Matrix sum_by_class(ConstMatrixRef x, const Indices& classes, Index class_count) {
  if (class_count == 1) return x.colwise().sum();
  Matrix sums = Matrix::Zero(class_count, x.cols());
  for (Index j = 0; j < x.cols(); ++j) {
    for (Index i = 0; i < x.rows(); ++i) sums(classes[i], j) += x(i, j);
  }
  return sums;
}

Matrix repeat_by_class(ConstMatrixRef x, const Indices& classes) {
  Matrix result(length(classes), x.cols());
  for (Index j = 0; j < x.cols(); ++j) {
    for (Index i = 0; i < result.rows(); ++i) result(i, j) = x(classes[i], j);
  }
  return result;
}

}  // namespace corbayes
