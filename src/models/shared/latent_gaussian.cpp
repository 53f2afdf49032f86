#include "models/shared/latent_gaussian.h"

#include <cmath>
#include <utility>

namespace corbayes {
namespace {

// Many cycles are there to set kept draws apart. Past its start, warm-up can do with fewer.
constexpr long kSettlingIterations = 100;

class LatentGaussianModel final : public Model {
 public:
  LatentGaussianModel(const PriorFactory& prior, bool expanded, RowRegression regression, double n,
                      std::unique_ptr<Observation> observation, Rng& rng)
      : regression_(std::move(regression)),
        observation_(std::move(observation)),
        table_(observation_->start(regression_.mean(), rng)),
        scatter_{Matrix(table_.cols(), table_.cols()), n} {
    if (expanded) {
      auto expansion = std::make_unique<ExpandedCorrelation>(prior, scatter(), rng);
      expansion_ = expansion.get();
      matrix_ = std::move(expansion);
    } else {
      matrix_ = prior(scatter(), rng);
    }
  }

  void update(Rng& rng, const Phase& phase) override {
    const bool settled = phase.adapting() && phase.iteration >= kSettlingIterations;
    const int cycles = settled ? (observation_->cycles() + 3) / 4 : observation_->cycles();
    for (int cycle = 0; cycle < cycles; ++cycle) {
      if (expansion_ != nullptr) list_anchors();
      matrix_->update(scatter(), rng, phase);
      if (expansion_ != nullptr) stretch();
      regression_.update(table_, *matrix_, rng);
      observation_->update(regression_.mean(), matrix_->precision(), table_, rng);
    }
  }

  void record(Trace& trace) const override {
    matrix_->record(trace);
    observation_->record(trace);
    trace.append("coef", regression_.coefficients());
  }

  void visit(Archive& archive) override {
    matrix_->visit(archive);
    regression_.visit(archive);
    observation_->visit(archive);
    archive.field("latent", table_);
  }

  const MatrixSampler& matrix() const override { return *matrix_; }
  Matrix errors() override { return table_ - regression_.mean(); }

 private:
  const Scatter& scatter() {
    residual_ = table_ - regression_.mean();
    regression_.kernels().gram(residual_.data(), table_.rows(), table_.cols(), scatter_.sum.data());
    return scatter_;
  }

  void list_anchors() {
    expansion_->anchors.clear();
    const Vector& coefficients = regression_.coefficients();
    for (Index c = 0; c < coefficients.size(); ++c) {
      expansion_->anchors.push_back(
          {c / regression_.design().terms(),
           coefficients(c) * std::sqrt(regression_.prior_precision()(c))});
    }
    observation_->add_anchors(expansion_->anchors);
  }

  // The coefficients need no stretching, as their next draw does not depend on them.
  void stretch() {
    table_ *= expansion_->stretch().asDiagonal();
    observation_->stretch(expansion_->stretch());
  }

  RowRegression regression_;
  std::unique_ptr<Observation> observation_;
  Matrix table_, residual_;
  Scatter scatter_;
  std::unique_ptr<MatrixSampler> matrix_;
  ExpandedCorrelation* expansion_ = nullptr;  // `matrix_`, if it is one.
};

}  // namespace

ModelFactory latent_gaussian_model(const PriorFactory& prior, bool expanded,
                                   const RowRegression& regression, double n,
                                   const ObservationFactory& observation) {
  return [prior, expanded, regression, n, observation](Rng& rng) {
    return std::make_unique<LatentGaussianModel>(prior, expanded, regression, n, observation(),
                                                 rng);
  };
}

}  // namespace corbayes
