// A normal vector of which some entries are known, some lie in intervals, and the rest are free.
#ifndef CORBAYES_MATH_BOUNDED_NORMAL_H_
#define CORBAYES_MATH_BOUNDED_NORMAL_H_

#include "math/random.h"

namespace corbayes {

class BoundedNormal {
 public:
  // The mean is zero. With finite `df` the vector is multivariate t, and has no intervals.
  BoundedNormal(Matrix covariance, double df);

  // Draws the vector. An entry is known if its limits are equal. The draw is exact with at most one
  // interval; with more, it ends a short Gibbs run from a sequential draw.
  void draw(ConstVectorRef lower, ConstVectorRef upper, Rng& rng);

  // The last draw; and each free entry's mean and standard deviation given the drawn others.
  Vector value, centre, spread;

 private:
  void arrange(ConstVectorRef lower, ConstVectorRef upper);
  void sweep_entries(Rng& rng);
  void sweep_innovations(Rng& rng);

  Matrix covariance_;
  double df_;
  Indices order_;  // The known entries, then those in intervals, then the free ones.
  Index known_ = 0, bounded_ = 0;  // Where the first two kinds end.
  // In that order, z = U'u with u standard normal.
  Matrix root_, inverse_root_;
  Vector lower_, upper_, z_, u_;
};

}  // namespace corbayes

#endif  // CORBAYES_MATH_BOUNDED_NORMAL_H_
