#include "priors/wishart/induced_hiw.h"

#include <memory>
#include <optional>

#include "priors/hyper_markov/sampler.h"
#include "priors/scale_moves.h"
#include "priors/wishart/collapsed_edge.h"

namespace corbayes {
namespace {

class InducedHiwSampler final : public MatrixSampler {
 public:
  InducedHiwSampler(const WishartLaw& law, const GraphPrior& graph_prior, const Scatter& scatter,
                    Rng& rng)
      : scale_(law.scale), sd_((law.scale.diagonal() / law.delta).cwiseSqrt()), given_(law) {
    const EdgeConstant constant = [this](Index j, Index k, const Indices& common, bool present) {
      return -integrals_->log_ratio(j, k, common, present);
    };
    const CliqueLaw form{true, law.delta, CliqueLaw::Form::kGivenScales};
    correlation_ = hyper_markov_prior(form, graph_prior, constant)(scatter, rng);
  }

  void update(const Scatter& scatter, Rng& rng, const Phase& phase) override {
    given_.scale = scale_;
    scale_symmetric(sd_.cwiseInverse(), given_.scale);
    integrals_.emplace(given_);
    correlation_->update({scatter.sum + given_.scale, scatter.n}, rng, phase);
    const ScaleLaw law = given_.scale_law(precision(), Graph::from_adjacency(precision()));
    sd_ = sd_.cwiseQuotient(draw_scale_factors(law, sd_, rng));
  }

  const Matrix& precision() const override { return correlation_->precision(); }
  double cost() const override { return 1.2 * correlation_->cost(); }
  double log_det_precision() const override { return correlation_->log_det_precision(); }
  void record(Trace& trace) const override { correlation_->record(trace); }

  void visit(Archive& archive) override {
    correlation_->visit(archive);
    archive.field("expanded_sd", sd_);
  }

 private:
  Matrix scale_;
  Vector sd_;
  WishartLaw given_;  // In units of `sd_`.
  std::optional<IntegralRatio> integrals_;
  std::unique_ptr<MatrixSampler> correlation_;
};

}  // namespace

PriorFactory induced_hiw_prior(const WishartLaw& law, const GraphPrior& graph_prior) {
  return [law, graph_prior](const Scatter& scatter, Rng& rng) {
    return std::make_unique<InducedHiwSampler>(law, graph_prior, scatter, rng);
  };
}

}  // namespace corbayes
