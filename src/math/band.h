// Symmetric matrices that are zero more than `bandwidth` from the diagonal. They are stored dense,
// but only the band is read or written, so the cost is linear in the order.
#ifndef CORBAYES_MATH_BAND_H_
#define CORBAYES_MATH_BAND_H_

#include <algorithm>
#include <limits>

#include "math/random.h"

namespace corbayes {

inline constexpr Index kDense = std::numeric_limits<int>::max();

// Calls use(j, first, count) with the rows of each column j that lie in the band.
template <typename Use>
void for_band_columns(Index order, Index bandwidth, Use use) {
  for (Index j = 0; j < order; ++j) {
    const Index first = std::max<Index>(0, j - bandwidth);
    use(j, first, std::min(order, j + bandwidth + 1) - first);
  }
}

// Sets the band of `out` to that of diag(factors) a diag(factors).
void rescale_band(const Matrix& a, const Vector& factors, Index bandwidth, Matrix& out);

// The product of `a` and `x`.
Vector band_product(const Matrix& a, ConstVectorRef x, Index bandwidth);

// The upper triangular U of A = U'U.
class BandCholesky {
 public:
  // Factors A = weight a + diag(diagonal). Throws SingularMatrix.
  void factor(const Matrix& a, double weight, const Vector& diagonal, Index bandwidth);
  void solve(VectorRef x) const;             // x <- U^-1 x
  void solve_transposed(VectorRef x) const;  // x <- U'^-1 x
  // Overwrites the linear term b with a draw from N(A^-1 b, A^-1).
  void draw_normal(Vector& linear, Rng& rng) const;

 private:
  Matrix root_;
  Index bandwidth_ = kDense;
};

}  // namespace corbayes

#endif  // CORBAYES_MATH_BAND_H_
