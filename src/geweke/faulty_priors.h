// Samplers that are wrong on purpose, to show that the tests of every prior can fail.
#ifndef CORBAYES_GEWEKE_FAULTY_PRIORS_H_
#define CORBAYES_GEWEKE_FAULTY_PRIORS_H_

#include <memory>
#include <utility>

#include "priors/matrix_sampler.h"

namespace corbayes::geweke {

enum class Fault { kFrozen, kIgnoresData };

// A frozen sampler always returns to one draw. One that ignores its data draws from its prior.
class FaultySampler final : public MatrixSampler {
 public:
  FaultySampler(PriorFactory prior, Fault fault, const Scatter& scatter, Rng& rng)
      : prior_(std::move(prior)), fault_(fault), sampler_(prior_(scatter, rng)) {}

  void update(const Scatter& scatter, Rng& rng, const Phase& phase) override {
    const Index order = scatter.sum.rows();
    const Scatter empty{Matrix::Zero(order, order), 0};
    Rng fixed(1, 1);
    if (fault_ == Fault::kFrozen) sampler_ = prior_(empty, fixed);
    sampler_->update_from_prior(empty, fault_ == Fault::kFrozen ? fixed : rng, phase);
  }

  const Matrix& precision() const override { return sampler_->precision(); }
  double cost() const override { return sampler_->cost(); }
  double log_det_precision() const override { return sampler_->log_det_precision(); }
  void record(Trace& trace) const override { sampler_->record(trace); }
  void visit(Archive& archive) override { sampler_->visit(archive); }

 private:
  PriorFactory prior_;
  Fault fault_;
  std::unique_ptr<MatrixSampler> sampler_;
};

inline PriorFactory faulty_prior(PriorFactory prior, Fault fault) {
  return [prior = std::move(prior), fault](const Scatter& scatter, Rng& rng) {
    return std::make_unique<FaultySampler>(prior, fault, scatter, rng);
  };
}

}  // namespace corbayes::geweke

#endif  // CORBAYES_GEWEKE_FAULTY_PRIORS_H_
