// The degrees of freedom of multivariate t rows. A row is normal given a gamma weight on its
// precision, and the weights are integrated out of every move here, as they would pin it.
#ifndef CORBAYES_MODELS_SCALES_TAILS_H_
#define CORBAYES_MODELS_SCALES_TAILS_H_

#include <vector>

#include "priors/matrix_sampler.h"

namespace corbayes {

// The limits of a uniform prior, which may be equal.
struct DfPrior {
  double least, most;
};

class Tails {
 public:
  Tails(const DfPrior& prior, Index order, Rng& rng);

  // With K multiplied by `size`.
  double log_likelihood(double at_df, double size);
  void update_df(Rng& rng);
  double draw_weight(double square, Rng& rng) const {
    return rng.chi_squared(df + order_) / (df + square);
  }
  double count() const { return static_cast<double>(squares.size()); }

  double df;
  Vector squares;  // The rows' squared Mahalanobis distances.

 private:
  DfPrior prior_;
  double order_;
  Vector terms_;
};

// Draws a factor for the one K of all the `tails`, and multiplies their squares by it.
double draw_size(const SizeLaw& law, const std::vector<Tails*>& tails, Rng& rng);

}  // namespace corbayes

#endif  // CORBAYES_MODELS_SCALES_TAILS_H_
