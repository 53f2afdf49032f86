// Matrix types, and the dense factorisations that the samplers share.
#ifndef CORBAYES_MATH_LINALG_H_
#define CORBAYES_MATH_LINALG_H_

#include <Eigen/Core>
#include <stdexcept>
#include <vector>

#include "math/kernels.h"

namespace corbayes {

using Index = Eigen::Index;
using Matrix = Eigen::MatrixXd;
using Vector = Eigen::VectorXd;
using Indices = std::vector<Index>;
using MatrixRef = Eigen::Ref<Matrix>;
using VectorRef = Eigen::Ref<Vector>;
using ConstMatrixRef = const Eigen::Ref<const Matrix>&;
using ConstVectorRef = const Eigen::Ref<const Vector>&;

// A matrix that should be positive definite is not, to working precision.
class SingularMatrix : public std::runtime_error {
 public:
  SingularMatrix()
      : std::runtime_error(
            "a matrix became singular to working precision; some variables may be almost "
            "collinear, or the prior may put its mass on correlations near -1 and 1") {}
};

template <typename Container>
Index length(const Container& items) {
  return static_cast<Index>(items.size());
}

template <typename Dense>
Panel as_panel(const Dense& a) {
  return {a.data(), a.outerStride(), a.rows(), a.cols()};
}

// The least multiple of kMostLanes that holds `count`.
constexpr Index padded(Index count) { return (count + kMostLanes - 1) / kMostLanes * kMostLanes; }

// Copies the rows and columns `members[0], ..., members[out.rows() - 1]` of `source` to `out`.
void gather(const Matrix& source, const Indices& members, MatrixRef out);

// The entries of `source` at some `places`.
Vector entries_at(const Vector& source, const Indices& places);

// Overwrites symmetric `a` with the upper triangular U of a = U'U. False if `a` is not positive
// definite, and `a` is then spoilt.
[[nodiscard]] bool factor_upper(MatrixRef a);

// Overwrites `u`, which has zeros below its diagonal, with its inverse.
void invert_upper(MatrixRef u);

// Overwrites `x` with the solution z of U z = x, or of U'z = x.
void solve_upper(ConstMatrixRef u, VectorRef x);
void solve_upper_transposed(ConstMatrixRef u, VectorRef x);

// Overwrites symmetric `a` with its inverse and returns log|a|, or NaN if `a` is not positive
// definite.
[[nodiscard]] double invert_positive_definite(MatrixRef a);

// As above, throwing SingularMatrix in place of NaN.
double invert_or_throw(MatrixRef a);

// out = A x, out = A'x and A += x y', where A is the leading `order` rows and columns of `a`.
void multiply_small(const Matrix& a, const double* x, Index order, double* out);
void multiply_small_transposed(const Matrix& a, const double* x, Index order, double* out);
void add_outer_small(const double* x, const double* y, Index order, MatrixRef a);

// The sum of the logarithms of positive `x`, with few calls to log and no overflow.
double sum_log(ConstVectorRef x);

// exp(factor x), and for positive `x` its logarithms, by the vector kernels.
Vector exponentials(ConstVectorRef x, double factor = 1);
Vector logarithms(ConstVectorRef x);

// Multiplies the rows and the columns of `a` by `factors`.
void scale_symmetric(const Vector& factors, Matrix& a);

// `a` rescaled to a unit diagonal.
Matrix to_correlation(const Matrix& a);

// The products a'b and a b, by the vector kernels.
Matrix crossprod(ConstMatrixRef a, ConstMatrixRef b);
Matrix product(ConstMatrixRef a, ConstMatrixRef b);

}  // namespace corbayes

#endif  // CORBAYES_MATH_LINALG_H_
