// The coefficients of a regression with correlated normal errors. R rotates the design so that its
// columns are orthogonal and the coefficients' priors are still independent.
#ifndef CORBAYES_MODELS_TERMS_FIXED_EFFECTS_H_
#define CORBAYES_MODELS_TERMS_FIXED_EFFECTS_H_

#include <vector>

#include "math/band.h"
#include "models/part.h"
#include "models/terms/coefficient_prior.h"
#include "models/terms/design.h"

namespace corbayes {

struct Regression {
  Design design;
  CoefficientPrior prior;
  Vector start;
};

// Its update() is the conjugate draw for the columns that shift. The coefficients of scored columns
// move with their margins' parameters; see responses/scored_columns.cpp.
class FixedEffects final : public Term {
 public:
  // There is a regression for each group. Groups with one owner have its prior.
  FixedEffects(Tables& tables, const std::vector<Regression>& regressions);

  const Design& design(Index group) const { return designs_[group]; }
  Design* covariates(Index group) override { return &designs_[group]; }
  const CoefficientPrior& prior(Index owner) const { return priors_[owner]; }
  Vector& coefficients(Index owner) { return coefficients_[owner]; }

  void add_to(Index group, Index j, VectorRef predictor) const override {
    designs_[group].add_product(j, coefficients_[tables_.owner(group)], predictor);
  }
  void update_prior(const Phase& phase, Rng& rng) override;
  void update(const Cycle& cycle, Rng& rng) override;
  double cost(int cycles) const override;
  void record(Index group, Trace& trace) const override;
  void visit(Archive& archive) override;

  bool can_rescale() const override;
  void add_anchors(Index owner, std::vector<Anchor>& anchors) const override;
  void rescale(Index owner, const Vector& factors) override;

 private:
  bool draws_all_at_once() const { return designs_[0].shared || tables_.span() > 1; }
  int cycles_per_draw(int cycles) const;
  void draw_term_by_term(Index group, Rng& rng);
  void draw_all_at_once(Index owner, Rng& rng);
  void add_own_evidence(Index group, Matrix& information, Vector& gradient);
  void add_shared_evidence(Index group, Matrix& information, Vector& gradient);
  const Matrix& design_products(Index group);
  const Matrix& weighted_errors(Index group);
  const Matrix& predictor_precision(Index group);

  std::vector<Design> designs_;           // Of each group.
  std::vector<Matrix> design_products_;   // Of each group.
  std::vector<CoefficientPrior> priors_;  // Of each owner.
  std::vector<Vector> coefficients_;      // Of each owner.
  Indices columns_, places_;  // The regressed columns that shift, and their coefficients.
  Matrix weighted_errors_, predictor_precision_, work_;
  Vector step_, prior_precision_;
  BandCholesky root_;
};

}  // namespace corbayes

#endif  // CORBAYES_MODELS_TERMS_FIXED_EFFECTS_H_
