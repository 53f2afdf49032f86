// The common factors of adaptive.h: their slabs, and the moves that integrate out their scores.
#ifndef CORBAYES_PRIORS_ADAPTIVE_FACTORS_H_
#define CORBAYES_PRIORS_ADAPTIVE_FACTORS_H_

#include <vector>

#include "priors/adaptive/adaptive.h"

namespace corbayes {

// The log likelihood as a function of B, given K, up to a constant.
class FactorLikelihood {
 public:
  // If `standardised`, the scatter is of rows with unit variances, and the likelihood sees only the
  // correlations. The scatter must outlive this.
  FactorLikelihood(const Matrix& residual_precision, const Scatter& scatter, bool standardised);

  // Minus infinity unless K - B B' is positive definite.
  double operator()(const Matrix& cross_precision) const;

 private:
  const Scatter& scatter_;
  bool standardised_;
  Matrix residual_covariance_;
  Matrix quadratic_;  // K o S
};

// `precision` is always the joint one, of the variables and then the factors.
class Factors {
 public:
  Factors(Index count, const SlabHyperprior& prior) : slabs_(count, Slab(prior)) {}

  Index count() const { return length(slabs_); }
  const Slab& slab(Index h) const { return slabs_[h]; }

  // Sets a diagonal `precision` to about the principal components of the scatter.
  void start(const Scatter& scatter, Matrix& precision, Rng& rng);
  // Draws a slab from the prior, without its restriction to positive definite matrices.
  void draw_slab(Index h, Rng& rng) { slabs_[h].draw_parameters(rng); }
  void update(const Scatter& scatter, bool standardised, Matrix& precision, Rng& rng);
  void visit(Archive& archive);

 private:
  // The partial correlations of the variables with the factors, and their log likelihood.
  struct Point;

  void renew(Index h, Point& point, Rng& rng);
  void stretch(Index h, Point& point, Rng& rng);
  void rotate(Index first, Index second, Matrix& partials, Rng& rng) const;

  std::vector<Slab> slabs_;
};

// The scatter of the variables with draws of the factors' scores. Row j of `cross_precision` must
// be in the units that variable j has in the scatter.
Scatter with_factor_scores(const Scatter& scatter, const Matrix& cross_precision, Rng& rng);

}  // namespace corbayes

#endif  // CORBAYES_PRIORS_ADAPTIVE_FACTORS_H_
