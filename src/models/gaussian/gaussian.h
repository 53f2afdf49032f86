// Complete multivariate normal rows, each variable with its own regression coefficients.
#ifndef CORBAYES_MODELS_GAUSSIAN_GAUSSIAN_H_
#define CORBAYES_MODELS_GAUSSIAN_GAUSSIAN_H_

#include "models/shared/model.h"
#include "models/shared/regression.h"

namespace corbayes {

class GaussianModel final : public Model {
 public:
  GaussianModel(const PriorFactory& prior, const RegressionSummary& summary, Rng& rng)
      : regression_(summary, rng), matrix_(prior(regression_.scatter(kDense), rng)) {}

  void update(Rng& rng, const Phase& phase) override {
    matrix_->update(regression_.scatter(matrix_->bandwidth()), rng, phase);
    regression_.update(*matrix_, rng);
  }

  void record(Index /*group*/, Trace& trace) const override {
    trace.append("coef", regression_.coefficients());
  }

  void visit(Archive& archive) override {
    matrix_->visit(archive);
    regression_.visit(archive);
  }

  const CurrentMatrix& matrix(Index /*group*/) const override { return *matrix_; }

 private:
  SummaryRegression regression_;
  std::unique_ptr<MatrixSampler> matrix_;
};

}  // namespace corbayes

#endif  // CORBAYES_MODELS_GAUSSIAN_GAUSSIAN_H_
