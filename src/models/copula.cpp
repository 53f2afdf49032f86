#include "models/copula.h"

#include <algorithm>
#include <cmath>

namespace corbayes {
namespace {

// Learning the metric costs as much as an iteration, so after the first few it is occasional.
constexpr long kMetricInterval = 16;

// Moves each margin by about two standard errors, and df to a random place in its range.
Margins dispersed(Margins margins, const Design& design, const MarginPrior& prior, Rng& rng) {
  for (Index c = 0; c < margins.coef.size(); ++c) {
    const double sd = design.shared ? margins.sd.minCoeff() : margins.sd(c / design.terms());
    margins.coef(c) += 2 * rng.normal() * sd / design.x.col(c % design.terms()).norm();
  }
  for (Index j = 0; j < margins.sd.size(); ++j) {
    margins.sd(j) *= std::exp(rng.normal() / std::sqrt(static_cast<double>(design.rows())));
    const double place = 0.3 + 0.5 * rng.uniform();
    margins.df(j) = std::pow(prior.least_df(j), 1 - place) * std::pow(prior.most_df(j), place);
  }
  return margins;
}

class CopulaModel final : public Model {
 public:
  CopulaModel(const PriorFactory& prior, const CopulaScores& data, const Design& design,
              const MarginPrior& margin_prior, const Margins& estimate, Rng& rng)
      : posterior_(data, design, margin_prior),
        position_(posterior_.to_position(dispersed(estimate, design, margin_prior, rng))),
        matrix_(prior(posterior_.scatter(position_), rng)) {}

  void update(Rng& rng, const Phase& phase) override {
    matrix_->update(posterior_.scatter(position_), rng, phase);
    posterior_.impute_scores(position_, matrix_->precision(), rng);
    const long interval = phase.iteration < kMetricInterval ? 1 : kMetricInterval;
    if (phase.iteration == 0 || (phase.adapting() && phase.iteration % interval == 0)) {
      const double rate = static_cast<double>(interval) * phase.learning_rate();
      posterior_.learn_metric(position_, std::min(1.0, rate));
    }
    posterior_.prepare(matrix_->precision());
    hamiltonian_.update(posterior_, position_, rng, phase);
  }

  void record(Trace& trace) const override {
    matrix_->record(trace);
    const Margins margins = posterior_.to_margins(position_);
    trace.append("coef", margins.coef);
    trace.append("sd", margins.sd);
    trace.append("df", margins.df);
  }

  // Initial values give the margins by name. A saved state also has the position, which is exact.
  void visit(Archive& archive) override {
    matrix_->visit(archive);
    posterior_.visit(archive);
    hamiltonian_.visit(archive, "margin");
    Margins margins = posterior_.to_margins(position_);
    archive.field("coef", margins.coef);
    archive.field("sd", margins.sd);
    archive.field("df", margins.df);
    if (archive.loading()) position_ = posterior_.to_position(margins);
    archive.field("margin_position", position_);
  }

  const MatrixSampler& matrix() const override { return *matrix_; }

 private:
  MarginPosterior posterior_;
  Vector position_;
  std::unique_ptr<MatrixSampler> matrix_;
  Hamiltonian hamiltonian_;
};

}  // namespace

ModelFactory copula_model(const PriorFactory& prior, const CopulaScores& data, const Design& design,
                          const MarginPrior& margin_prior, const Margins& estimate) {
  return [prior, data, design, margin_prior, estimate](Rng& rng) {
    return std::make_unique<CopulaModel>(prior, data, design, margin_prior, estimate, rng);
  };
}

}  // namespace corbayes
