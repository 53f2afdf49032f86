// Multivariate normal rows about a regression mean, under any prior on the covariance.
#ifndef CORBAYES_MODELS_GAUSSIAN_H_
#define CORBAYES_MODELS_GAUSSIAN_H_

#include "models/model.h"
#include "models/regression.h"

namespace corbayes {

class GaussianModel final : public Model {
 public:
  GaussianModel(const PriorFactory& prior, const RegressionSummary& summary, Rng& rng)
      : regression_(summary, rng), matrix_(prior(regression_.scatter(), rng)) {}

  void update(Rng& rng, const Phase& phase) override {
    matrix_->update(regression_.scatter(), rng, phase);
    regression_.update(matrix_->precision(), rng);
  }

  void record(Trace& trace) const override {
    matrix_->record(trace);
    trace.append("coef", regression_.coefficients());
  }

  void visit(Archive& archive) override {
    matrix_->visit(archive);
    regression_.visit(archive);
  }

  const MatrixSampler& matrix() const override { return *matrix_; }

 private:
  NormalRegression regression_;
  std::unique_ptr<MatrixSampler> matrix_;
};

}  // namespace corbayes

#endif  // CORBAYES_MODELS_GAUSSIAN_H_
