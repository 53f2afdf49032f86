#include "priors/pac/pac_law.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "math/partial_autocorrelation.h"
#include "priors/stored_matrices.h"

namespace corbayes {
namespace {

// Where an iteration has many updates, the PACs are so slow that the hyperparameters can follow
// them in this share of those.
constexpr double kPassingHyperparameterShare = 0.2;

class PacSampler final : public MatrixSampler, private MovableCorrelation {
 public:
  // Starts from the sample PACs of lag one, each moved by about two standard errors.
  PacSampler(std::unique_ptr<PacLaw> law, Index bandwidth, const Scatter& scatter, Rng& rng)
      : law_(std::move(law)),
        lattice_(scatter.sum.rows(), bandwidth),
        z_(PacBand::Zero(scatter.sum.rows(), bandwidth)),
        precision_(Matrix::Zero(scatter.sum.rows(), scatter.sum.rows())) {
    const Matrix& sum = scatter.sum;
    for (Index i = 0; i + 1 < sum.rows(); ++i) {
      z_(i, 0) = std::atanh(2 * sum(i, i + 1) / (sum(i, i) + sum(i + 1, i + 1) + 1)) +
                 2 * rng.normal() / std::sqrt(scatter.n + 16);
      z_(i, 0) = std::clamp(z_(i, 0), -kLargestFisherZ, kLargestFisherZ);
    }
  }

  void update(const Scatter& scatter, Rng& rng, const Phase& phase) override {
    lattice_.has_latent_rows = phase.is_passing;
    law_->update(lattice_, scatter, z_, rng);
    if (!phase.is_passing || rng.uniform() < kPassingHyperparameterShare)
      law_->update_hyperparameters(lattice_, scatter, z_, rng);
    log_det_precision_ = lattice_.fill_precision(z_, precision_);
  }

  void update_from_prior(const Scatter& /*empty*/, Rng& rng, const Phase& /*phase*/) override {
    law_->draw(z_, rng);
    log_det_precision_ = lattice_.fill_precision(z_, precision_);
  }

  const Matrix& precision() const override { return precision_; }
  double cost() const override { return law_->cost(z_); }
  double log_det_precision() const override { return log_det_precision_; }
  Index bandwidth() const override { return z_.cols(); }

  // Under a narrower prior, the PACs would lose too many digits on their way through R.
  MovableCorrelation* movable_at_a_cost() override {
    constexpr double kMostShape = 1e6;
    if (z_.cols() + 1 < z_.rows()) return nullptr;
    for (Index lag = 1; lag <= z_.cols(); ++lag) {
      const std::optional<BetaShapes> shapes = law_->shapes(lag);
      if (!(shapes && shapes->first + shapes->second < kMostShape)) return nullptr;
    }
    return this;
  }

  void record(Trace& trace) const override {
    MatrixWriter writer(z_.rows(), trace.matrices);
    for (Index j = 0; j < z_.rows(); ++j) {
      for (Index lag = std::min(j, z_.cols()); lag > 0; --lag) {
        const double value = z_(j - lag, lag - 1);
        if (value != 0) writer.add(j - lag, j, std::tanh(value));
      }
      writer.add(j, j, 1);
    }
    writer.finish();
    law_->record(trace);
  }

  void visit(Archive& archive) override {
    archive.field("fisher_z", z_);
    law_->visit(archive);
  }

 private:
  // From R to its PACs, one at a given lag has the Jacobian (1 - PAC^2)^(-(p - 1 - lag) / 2) (Joe
  // 2006), and |R| is the product of all the 1 - PAC^2.
  double log_density(const Matrix& correlation) const override {
    const Matrix pac = correlation_to_pac(correlation);
    const auto order = static_cast<double>(z_.rows());
    double total = 0;
    for (Index lag = 1; lag < z_.rows(); ++lag) {
      const auto [first, second] = law_->shapes(lag).value_or(BetaShapes{});
      const double power = order - (order - 1 - static_cast<double>(lag)) / 2;
      total += (first + power) * sum_log(1 + pac.diagonal(lag).array()) +
               (second + power) * sum_log(1 - pac.diagonal(lag).array());
    }
    return total;
  }

  void move_to(const Matrix& correlation, const Matrix& /*precision*/,
               double /*log_det*/) override {
    const Matrix pac = correlation_to_pac(correlation);
    for (Index lag = 1; lag <= z_.cols(); ++lag) {
      for (Index i = 0; i + lag < z_.rows(); ++i) z_(i, lag - 1) = std::atanh(pac(i, i + lag));
    }
    log_det_precision_ = lattice_.fill_precision(z_, precision_);
  }

  std::unique_ptr<PacLaw> law_;
  Lattice lattice_;
  PacBand z_;
  Matrix precision_;
  double log_det_precision_ = 0;
};

}  // namespace

double PacLaw::cost(const PacBand& z) const {
  const auto lags = static_cast<double>(z.cols());
  const double sites = static_cast<double>(z.size()) - lags * (lags + 1) / 2;
  return (sites + static_cast<double>((z.array() != 0).count())) * (0.4 + 0.005 * lags);
}

PriorFactory pac_prior(const std::function<std::unique_ptr<PacLaw>()>& make_law, Index bandwidth) {
  return [make_law, bandwidth](const Scatter& scatter, Rng& rng) {
    return std::make_unique<PacSampler>(make_law(), bandwidth, scatter, rng);
  };
}

}  // namespace corbayes
