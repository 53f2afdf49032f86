// The law of some incomplete covariates given the complete ones: a multivariate normal regression.
// A numeric covariate is one of its variables. A factor of K levels has K - 1 latent ones, and
// takes the level of the first that is positive, or else the last: a sequential probit (Tutz 1991).
#ifndef CORBAYES_MODELS_TERMS_COVARIATE_MODEL_H_
#define CORBAYES_MODELS_TERMS_COVARIATE_MODEL_H_

#include <memory>
#include <vector>

#include "models/terms/fixed_effects.h"

namespace corbayes {

// The matrices have a row for each unit, which is a row of the design or a cluster of them.
struct CovariateModelSpec {
  Matrix start;
  Matrix lower, upper;  // What the data show of each variable.
  Matrix is_missing;    // One where its covariate is missing, and otherwise zero.
  Regression regression;
  PriorFactory prior;
  // Units that share a row of a table are in one block. There is a block for each unit, and for
  // each row of each group.
  Indices unit_block;
  std::vector<Indices> row_block;
  Index block_count;
};

class CovariateModel {
 public:
  // `spec` must outlive this.
  CovariateModel(const CovariateModelSpec& spec, Rng& rng);

  const CovariateModelSpec& spec() const { return spec_; }
  const Matrix& values() const { return tables_[0].latent; }
  // Updates all but the missing covariates, on which the responses bear too.
  void update(const Cycle& cycle, Rng& rng);
  // Moves the missing values of variable j by a step that is reversible under this law alone.
  void propose(Index j, Rng& rng);
  // Undoes that in the blocks that are not `accepted`.
  void keep_accepted(Index j, const Vector& accepted);
  double cost() const { return fixed_.cost(1) + scale_->cost(1); }
  void visit(Archive& archive);

 private:
  double find_conditional_law(Index j);

  const CovariateModelSpec& spec_;
  Tables tables_;
  FixedEffects fixed_;
  std::unique_ptr<Scale> scale_;
  Vector weights_, centre_, before_;
};

}  // namespace corbayes

#endif  // CORBAYES_MODELS_TERMS_COVARIATE_MODEL_H_
