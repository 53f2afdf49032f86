// Laplace's approximation to the likelihood of a small block of a precision matrix, given the rest.
//
// With X the block and C what the other variables take from it, the likelihood is
// |X - C|^(n / 2) exp(-tr(X S) / 2). The free entries of X are its diagonal and its edges.
#ifndef CORBAYES_PRIORS_COLUMNS_BLOCK_LAW_H_
#define CORBAYES_PRIORS_COLUMNS_BLOCK_LAW_H_

#include <vector>

#include "priors/matrix_sampler.h"

namespace corbayes {

class BlockLaw {
 public:
  // The search for the mode begins at `start`, which must be zero where `edges` is, and above C.
  // The result does not depend on it.
  BlockLaw(const Scatter& scatter, const Matrix& taken, const Matrix& edges, Matrix start);

  // Otherwise the mode was not found, and the law must not be used.
  bool exists() const { return exists_; }
  Matrix draw(Rng& rng) const;
  double log_density(const Matrix& block) const;

 private:
  struct Cell {
    Index row, column;
  };

  // Moves the mode, and returns Newton's decrement, or NaN.
  double newton_step(const Scatter& scatter, const Matrix& taken);
  void shift(const Vector& step, Matrix& block) const;

  std::vector<Cell> cells_;
  Matrix mode_, covariance_;
  Matrix root_;  // The Cholesky factor of the information.
  Vector step_;
  bool exists_ = false;
};

}  // namespace corbayes

#endif  // CORBAYES_PRIORS_COLUMNS_BLOCK_LAW_H_
