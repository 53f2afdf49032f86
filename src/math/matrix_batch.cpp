#include "math/matrix_batch.h"

namespace corbayes {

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
      for (Index k = 0; k < i; ++k) u(i, j) -= u(k, i) * u(k, j);
      if (i < j) u(i, j) /= u(i, i);
    }
    if (!(u(j, j) > 0).all()) throw SingularMatrix();
    u(j, j) = u(j, j).sqrt();
  }
}

void MatrixBatch::solve(Matrix& x) const {
  for (Index first = 0; first < x.cols(); first += rows_) {
    for (Index j = rows_ - 1; j >= 0; --j) {
      auto solved = x.col(first + j).array();
      solved /= (*this)(j, j);
      for (Index i = 0; i < j; ++i) x.col(first + i).array() -= (*this)(i, j) * solved;
    }
  }
}

void MatrixBatch::solve_transposed(Matrix& x) const {
  for (Index first = 0; first < x.cols(); first += rows_) {
    for (Index j = 0; j < rows_; ++j) {
      auto solved = x.col(first + j).array();
      for (Index i = 0; i < j; ++i) solved -= (*this)(i, j) * x.col(first + i).array();
      solved /= (*this)(j, j);
    }
  }
}

MatrixBatch product(const MatrixBatch& a, const MatrixBatch& b) {
  MatrixBatch result(a.count(), a.rows(), b.columns());
  for (Index j = 0; j < b.columns(); ++j) {
    for (Index k = 0; k < b.rows(); ++k) {
      for (Index i = 0; i < a.rows(); ++i) result(i, j) += a(i, k) * b(k, j);
    }
  }
  return result;
}

MatrixBatch crossprod(const MatrixBatch& a, const MatrixBatch& b) {
  MatrixBatch result(a.count(), a.columns(), b.columns());
  for (Index j = 0; j < b.columns(); ++j) {
    for (Index i = 0; i < a.columns(); ++i) {
      for (Index k = 0; k < b.rows(); ++k) result(i, j) += a(k, i) * b(k, j);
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
