// One column of a G-Wishart matrix K given the others. With V the inverse of the rest of K and D
// the scale, the free entries of column j are normal with precision D_jj V and linear term -D_.j.
//
// V is held swept on the free entries (Goodnight 1979), so the Bayes factor of any one edge, with
// the whole column integrated out, costs O(1), and freeing or fixing an entry O(p) per neighbour.
#ifndef CORBAYES_PRIORS_COLUMNS_COLUMN_REGRESSION_H_
#define CORBAYES_PRIORS_COLUMNS_COLUMN_REGRESSION_H_

#include <cmath>

#include "math/random.h"
#include "math/tracked_inverse.h"

namespace corbayes {

class ColumnRegression {
 public:
  // The Bayes factor of an edge is factor * exp(exponent).
  struct Evidence {
    double factor, exponent;
  };

  explicit ColumnRegression(TrackedInverse& covariance);

  // Starts column j with no free entry. `scale` is that column of D.
  void begin(Index j, const Vector& scale);
  void free_entry(Index i);
  void fix_entry(Index i);

  Evidence evidence(Index i) const {
    const double pivot = pivots_(i);
    const double reciprocal = 1 / std::abs(pivot);
    return {std::sqrt(two_pi_over_rate_ * (pivot > 0 ? reciprocal : -pivot)),
            linear_(i) * linear_(i) * reciprocal / 2};
  }

  // Draws the column, and returns its diagonal entry. Nothing changes until keep() writes the draw
  // into `precision` and updates the covariance.
  double draw(double delta, Rng& rng);
  void keep(Matrix& precision);

 private:
  void sweep(Index i, double sign);

  TrackedInverse& covariance_;
  Index j_ = 0;
  double rate_ = 0, two_pi_over_rate_ = 0, residual_ = 0, diagonal_ = 0;
  Vector own_;  // Column j of the covariance.
  Indices free_;
  Matrix plain_, swept_;  // The columns of V, and of the swept V, at the free entries.
  Vector pivots_;         // The diagonal of the swept V: negative at the free entries.
  Vector linear_;         // The swept linear term, over sqrt(D_jj).
  Vector column_, values_, root_;
};

}  // namespace corbayes

#endif  // CORBAYES_PRIORS_COLUMNS_COLUMN_REGRESSION_H_
