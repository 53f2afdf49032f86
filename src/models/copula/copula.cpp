#include "models/copula/copula.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>
#include <vector>

#include "models/shared/missing_values.h"

namespace corbayes {
namespace {

// Learning the metric costs as much as an iteration, so after the first few it is occasional.
constexpr long kMetricInterval = 16;
// Large degrees of freedom are poorly known, so their posteriors have long tails.
constexpr double kMarginPathLength = 2.6;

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
              const MarginPrior& margin_prior, const Margins& estimate, ObservedRanks ranks,
              Rng& rng)
      : posterior_(data, design, margin_prior),
        position_(posterior_.to_position(dispersed(estimate, design, margin_prior, rng))),
        ranks_(std::move(ranks)),
        table_(ranks_.start(
            Matrix::Zero(design.rows(), design.variables + length(ranks_.columns())), rng)),
        scatter_{Matrix(table_.cols(), table_.cols()), static_cast<double>(table_.rows())},
        own_scores_(design.rows(), design.variables),
        own_precision_(design.variables, design.variables) {
    Matrix gaps = table_;
    for (Index j = 0; j < table_.cols(); ++j) {
      if (std::count(ranks_.columns().begin(), ranks_.columns().end(), j) > 0) continue;
      gaps.col(j) =
          (data.observed().col(length(own_)).array() > 0).select(gaps.col(j), std::nan(""));
      own_.push_back(j);
    }
    patterns_ = missing_patterns(gaps);
    matrix_ = prior(scatter(), rng);
  }

  void update(Rng& rng, const Phase& phase) override {
    matrix_->update(scatter(), rng, phase);
    const Matrix& precision = matrix_->precision();
    impute(patterns_, precision, table_, rng);
    ranks_.update(table_, precision, table_, rng);
    condition_margins(precision);
    const long interval = phase.iteration < kMetricInterval ? 1 : kMetricInterval;
    if (phase.iteration == 0 || (phase.adapting() && phase.iteration % interval == 0)) {
      const double rate = static_cast<double>(interval) * phase.learning_rate();
      posterior_.learn_metric(position_, std::min(1.0, rate));
    }
    posterior_.prepare(own_precision_);
    hamiltonian_.update(posterior_, position_, rng, phase);
  }

  // A rank margin is recorded as a standard normal one.
  void record(Trace& trace) const override {
    matrix_->record(trace);
    const Margins margins = posterior_.to_margins(position_);
    Vector sd = Vector::Ones(table_.cols());
    Vector df = sd * std::numeric_limits<double>::infinity();
    for (Index a = 0; a < length(own_); ++a) {
      sd(own_[a]) = margins.sd(a);
      df(own_[a]) = margins.df(a);
    }
    trace.append("coef", margins.coef);
    trace.append("sd", sd);
    trace.append("df", df);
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
    archive.field("latent", table_);
    if (archive.loading()) pass_latent_scores();
  }

  const MatrixSampler& matrix() const override { return *matrix_; }
  Matrix errors() override { return current_table(); }

 private:
  const Matrix& current_table() {
    const Matrix& scores = posterior_.scores_at(position_).scores().z;
    for (Index a = 0; a < length(own_); ++a) table_.col(own_[a]) = scores.col(a);
    return table_;
  }

  const Scatter& scatter() {
    posterior_.scores_at(position_).kernels().gram(current_table().data(), table_.rows(),
                                                   table_.cols(), scatter_.sum.data());
    return scatter_;
  }

  void pass_latent_scores() {
    for (Index a = 0; a < length(own_); ++a) own_scores_.col(a) = table_.col(own_[a]);
    posterior_.scores_at(position_).set_latent_scores(own_scores_);
  }

  void condition_margins(const Matrix& precision) {
    pass_latent_scores();
    gather(precision, own_, own_precision_);
    if (ranks_.columns().empty()) return;
    Matrix& outside = posterior_.scores_at(position_).outside;
    outside.setZero(table_.rows(), length(own_));
    for (Index a = 0; a < length(own_); ++a) {
      for (const Index j : ranks_.columns())
        outside.col(a) += precision(j, own_[a]) * table_.col(j);
    }
  }

  MarginPosterior posterior_;
  Vector position_;
  ObservedRanks ranks_;
  Matrix table_;  // The normal scores of all the variables.
  Scatter scatter_;
  Indices own_;  // The variables whose margins are in `posterior_`.
  Matrix own_scores_, own_precision_;
  std::vector<MissingPattern> patterns_;
  std::unique_ptr<MatrixSampler> matrix_;
  Hamiltonian hamiltonian_{kMarginPathLength};
};

}  // namespace

ModelFactory copula_model(const PriorFactory& prior, const CopulaScores& data, const Design& design,
                          const MarginPrior& margin_prior, const Margins& estimate,
                          const ObservedRanks& ranks) {
  return [prior, data, design, margin_prior, estimate, ranks](Rng& rng) {
    return std::make_unique<CopulaModel>(prior, data, design, margin_prior, estimate, ranks, rng);
  };
}

}  // namespace corbayes
