// The likelihood of one column r of a correlation matrix, given the rest. With A the inverse of the
// rest, variable j is a regression on the others with coefficients A r and residual variance
// w = 1 - r'A r. Its residual sum of squares is q = S_jj - 2 c'r + r'B r, where c = A S_j and
// B = A S A. Vectors have all p entries, and are zero at j.
#ifndef CORBAYES_PRIORS_GROUPED_CORRELATION_COLUMN_H_
#define CORBAYES_PRIORS_GROUPED_CORRELATION_COLUMN_H_

#include <cmath>
#include <limits>

#include "math/kernels.h"
#include "priors/matrix_sampler.h"

namespace corbayes {

// w and q at r + t u are quadratics in t.
struct ColumnLine {
  double n, variance, variance_slope, variance_bend, squares, squares_slope, squares_bend;

  double variance_at(double t) const {
    return variance - t * (2 * variance_slope + t * variance_bend);
  }
  double squares_at(double t) const { return squares + t * (2 * squares_slope + t * squares_bend); }
  double widest_variance() const {
    return variance + variance_slope * variance_slope / variance_bend;
  }
  double log_likelihood(double t) const {
    const double w = variance_at(t);
    if (!(w > 1e-10)) return -std::numeric_limits<double>::infinity();
    return -(n * std::log(w) + squares_at(t) / w) / 2;
  }
};

// Tracks R^-1 and R^-1 S R^-1 through a sweep, so that a column costs O(p^2) and an entry O(p).
class CorrelationColumn {
 public:
  explicit CorrelationColumn(const Kernels& kernels) : kernels_(kernels) {}

  // Both must outlive the sweep. Throws SingularMatrix.
  void start_sweep(Matrix& correlation, const Scatter& scatter);
  void begin(Index j);
  void finish();

  Index index() const { return j_; }
  const Vector& values() const { return values_; }
  const Matrix& inverse() const { return inverse_; }    // A
  const Matrix& sandwich() const { return sandwich_; }  // B
  const Vector& cross() const { return cross_; }        // c

  ColumnLine along_entry(Index i) const;
  void set_entry(Index i, double value);
  ColumnLine along(const Vector& direction);
  // Moves along the last direction given.
  void step(const Vector& direction, double t);

 private:
  void add_symmetric(Matrix& target, const Vector& a, const Vector& b);

  const Kernels& kernels_;
  Matrix* correlation_ = nullptr;
  const Scatter* scatter_ = nullptr;
  Matrix inverse_, sandwich_, left_, right_;
  Index j_ = 0;
  double variance_ = 1, squares_ = 0;
  Vector values_, cross_, slopes_, misfit_;  // r, c, A r and B r - c.
  Vector by_inverse_, by_sandwich_;          // A u and B u.
  ColumnLine line_{};
};

}  // namespace corbayes

#endif  // CORBAYES_PRIORS_GROUPED_CORRELATION_COLUMN_H_
