// The model without data, whose posterior is the prior.
#ifndef CORBAYES_MODELS_PRIOR_ONLY_H_
#define CORBAYES_MODELS_PRIOR_ONLY_H_

#include "models/model.h"

namespace corbayes {

class PriorOnlyModel final : public Model {
 public:
  PriorOnlyModel(const PriorFactory& prior, Index order, Rng& rng)
      : empty_{Matrix::Zero(order, order), 0}, matrix_(prior(empty_, rng)) {}

  void update(Rng& rng, const Phase& phase) override {
    matrix_->update_from_prior(empty_, rng, phase);
  }
  double cost() const override { return matrix_->cost(); }
  void record(Index /*number*/, Trace& /*trace*/) const override {}
  void visit(Archive& archive) override { matrix_->visit(archive); }
  const CurrentMatrix& matrix(Index /*number*/) const override { return *matrix_; }

 private:
  Scatter empty_;
  std::unique_ptr<MatrixSampler> matrix_;
};

}  // namespace corbayes

#endif  // CORBAYES_MODELS_PRIOR_ONLY_H_
