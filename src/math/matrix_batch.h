// Many small matrices of one shape. Each entry is stored for all of them together, so that the
// arithmetic runs along long vectors.
#ifndef CORBAYES_MATH_MATRIX_BATCH_H_
#define CORBAYES_MATH_MATRIX_BATCH_H_

#include <utility>

#include "math/linalg.h"

namespace corbayes {

class MatrixBatch {
 public:
  MatrixBatch() = default;
  // All are zero.
  MatrixBatch(Index count, Index rows, Index columns)
      : entries(Matrix::Zero(count, rows * columns)), rows_(rows) {}
  MatrixBatch(Matrix given, Index rows) : entries(std::move(given)), rows_(rows) {}

  Index count() const { return entries.rows(); }
  Index rows() const { return rows_; }
  Index columns() const { return entries.cols() / rows_; }
  auto operator()(Index i, Index j) { return entries.col(i + rows_ * j).array(); }
  auto operator()(Index i, Index j) const { return entries.col(i + rows_ * j).array(); }

  MatrixBatch block(Index first_row, Index first_column, Index rows, Index columns) const;
  // Adds the same matrix to each.
  void add(const Matrix& common);
  // Adds to each the Kronecker product of `left` and its own of `right`.
  void add_kronecker(const Matrix& left, const MatrixBatch& right);

  // Overwrites the upper triangle of each symmetric A with the U of A = U'U. Throws SingularMatrix.
  void factor();
  // Multiply by U^-1, and by U'^-1. `x` has the layout of `entries`, with any number of columns.
  void solve(Matrix& x) const;
  void solve_transposed(Matrix& x) const;

  Matrix entries;  // A row for each matrix, with its columns in turn.

 private:
  Index rows_ = 1;
};

// The products a b and a'b of each pair.
MatrixBatch product(const MatrixBatch& a, const MatrixBatch& b);
MatrixBatch crossprod(const MatrixBatch& a, const MatrixBatch& b);

// Row i of `x` belongs to class `classes[i]`. The first sums the rows of each class, and the second
// repeats the row of each class for its members.
Matrix sum_by_class(ConstMatrixRef x, const Indices& classes, Index class_count);
Matrix repeat_by_class(ConstMatrixRef x, const Indices& classes);

}  // namespace corbayes

#endif  // CORBAYES_MATH_MATRIX_BATCH_H_
