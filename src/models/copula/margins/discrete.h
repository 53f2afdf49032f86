// What discrete margins share. A cell's score is z = qnorm(P(Y < y) + u P(Y = y)), with a latent u
// that is uniform under the margin alone (Denuit and Lambert 2005). Holding u fixed makes z a
// smooth function of the parameters, with no Jacobian, so they move with those of all the other
// margins.
#ifndef CORBAYES_MODELS_COPULA_MARGINS_DISCRETE_H_
#define CORBAYES_MODELS_COPULA_MARGINS_DISCRETE_H_

#include <vector>

#include "models/copula/margins/margin.h"

namespace corbayes {

// Probabilities are given relative to P(Y = y), so that the far tails keep their digits.
struct DiscreteCell {
  double log_mass;
  double below, above;  // P(Y < y) and P(Y > y).

  // At the place u in the cell. `rest` is 1 - u.
  double score(double u, double rest) const;
};

class DiscreteMargin : public Margin {
 public:
  // Each value must be NaN, or a whole number from zero to `most`.
  DiscreteMargin(const Vector& y, double most);

  ScoreLimits limits(ConstVectorRef predictor) const final;
  void move(ConstVectorRef predictor, VectorRef scores) final;
  void redraw(const Vector& centre, double sd, VectorRef scores, Rng& rng) final;
  void hold(VectorRef scores) final;
  double log_likelihood(ConstVectorRef pull, Vector& by_predictor, VectorRef by_own) const final;
  MarginSlopes slopes() const final;

 protected:
  // Also sets the derivatives of P(Y < y) and P(Y <= y), in the predictor and then each
  // coordinate, over P(Y = y). They come as zeros.
  virtual DiscreteCell cell(double y, double predictor, double* lower_slopes,
                            double* upper_slopes) const = 0;
  // The scores at the ends of the cell. Override it where there is a shorter way.
  virtual Eigen::Vector2d interval(double y, double predictor, const DiscreteCell* known) const;
  virtual Vector prior_information() const { return {}; }

 private:
  void place(VectorRef scores);

  Vector y_, predictor_;
  Indices seen_, missing_;
  Vector latent_;  // The scores of the missing cells.
  // The rest have an entry, or a column, for each cell that was seen.
  std::vector<DiscreteCell> cells_;
  Vector u_, rest_;
  Matrix lower_slopes_, upper_slopes_, score_slopes_, intervals_;
};

}  // namespace corbayes

#endif  // CORBAYES_MODELS_COPULA_MARGINS_DISCRETE_H_
