// What discrete margins share. A cell's score is z = qnorm(P(Y < y) + u P(Y = y)), with a latent u
// that is uniform under the margin alone (Denuit and Lambert 2005). Holding u fixed makes z a
// smooth function of the parameters, with no Jacobian, so they move with those of all the other
// margins.
#ifndef CORBAYES_MODELS_RESPONSES_MARGINS_DISCRETE_H_
#define CORBAYES_MODELS_RESPONSES_MARGINS_DISCRETE_H_

#include <vector>

#include "models/responses/margins/margin.h"

namespace corbayes {

// Probabilities are given relative to P(Y = y), so that the far tails keep their digits.
struct DiscreteCell {
  double log_mass;
  double below, above;  // P(Y < y) and P(Y > y).

  // At the place u in the cell. `rest` is 1 - u.
  double score(double u, double rest) const;
  Eigen::Vector2d interval() const { return {score(0, 1), score(1, 0)}; }
};

class DiscreteMargin : public ScoredMargin {
 public:
  // Each value must be NaN, or a whole number from zero to `most`.
  DiscreteMargin(const MarginSpec& spec, double most);

  bool is_discrete() const final { return true; }
  ScoreLimits limits(ConstVectorRef predictor) const final;
  void move(ConstVectorRef predictor, VectorRef scores) final;
  void redraw(const Vector& centre, double sd, VectorRef scores, Rng& rng) final;
  void hold(VectorRef scores) final;
  double log_likelihood(ConstVectorRef by_score, Vector& by_predictor,
                        VectorRef by_own) const final;
  void add_log_densities(VectorRef total) const final;
  MarginDerivatives derivatives() const final;

 protected:
  // Also sets the derivatives of P(Y < y) and P(Y <= y), in the predictor and then each
  // coordinate, over P(Y = y). Without `tails`, only the mass and the differences of those
  // derivatives are needed.
  virtual DiscreteCell cell(double y, double predictor, bool tails, double* lower_derivatives,
                            double* upper_derivatives) const = 0;
  virtual Vector prior_information() const { return {}; }

  Vector y_;
  bool is_alone_;

 private:
  Vector scores_at(const Vector& u, const Vector& rest) const;
  void find_scores(VectorRef scores);

  Indices seen_, missing_;
  Vector latent_;  // The scores of the missing cells.
  // The rest have an entry, or a column, for each cell that was seen.
  std::vector<DiscreteCell> cells_;
  Vector u_, rest_;
  Matrix lower_derivatives_, upper_derivatives_, score_derivatives_, intervals_;
};

}  // namespace corbayes

#endif  // CORBAYES_MODELS_RESPONSES_MARGINS_DISCRETE_H_
