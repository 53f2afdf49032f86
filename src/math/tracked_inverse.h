// The inverse of a positive definite matrix that changes by low-rank steps. For a large matrix the
// steps are held back and applied in batches, which saves most of the traffic to memory.
#ifndef CORBAYES_MATH_TRACKED_INVERSE_H_
#define CORBAYES_MATH_TRACKED_INVERSE_H_

#include <string>

#include "math/kernels.h"
#include "math/linalg.h"
#include "state/archive.h"

namespace corbayes {

class TrackedInverse {
 public:
  TrackedInverse(const Kernels& kernels, const Matrix& source);

  void reset(const Matrix& source);
  // Adds weight u u' to the inverse.
  void add(ConstVectorRef u, double weight);
  // Records that the determinant of the source has been multiplied by `factor`.
  void scale_determinant(double factor);
  // Records that the source's rows and columns have been multiplied by `factors`. No step may be
  // held back.
  void scale_variables(const Vector& factors);
  // Applies the steps held back, and starts afresh if rounding errors have built up.
  void settle(const Matrix& source);

  void column(Index j, VectorRef out) const;
  void columns(const Indices& chosen, MatrixRef out);
  const Kernels& kernels() const { return kernels_; }
  const Vector& diagonal() const { return diagonal_; }
  double log_det_source() const { return log_det_source_; }
  void visit(Archive& archive, const std::string& name);

 private:
  void flush();

  const Kernels& kernels_;
  Matrix base_, left_, right_;  // The inverse is base + left right', in the first `held_` columns.
  Matrix weights_;
  Index held_ = 0;
  Vector diagonal_;
  double log_det_source_ = 0;
};

}  // namespace corbayes

#endif  // CORBAYES_MATH_TRACKED_INVERSE_H_
