#include "priors/selection/covariance_selection.h"

#include <algorithm>
#include <cmath>
#include <memory>
#include <utility>

#include "math/special.h"
#include "priors/columns/column_sampler.h"

namespace corbayes {
namespace {

constexpr double kAbsorbedShape = 0.5;

// In terms of K, a variable with d edges has the factor K_jj^(shape - 1 - d / 2) exp(-rate K_jj). A
// negative power -m is the integral of u^(m - 1) exp(-u K_jj) / Gamma(m), and given u the column is
// that of a G-Wishart matrix with delta = 2. So for a shape of at most kAbsorbedShape this is a
// Gibbs sampler. Any excess power is proposed by its tangent, and corrected by Metropolis-Hastings.
class SelectionSampler final : public ColumnSampler {
 public:
  SelectionSampler(const Kernels& kernels, std::shared_ptr<const SelectionPrior> prior,
                   const Scatter& scatter, Rng& rng)
      : ColumnSampler(kernels, prior->graphs,
                      (scatter.n + 2 * prior->shape) *
                          (scatter.sum.diagonal() + 2 * prior->rate).cwiseInverse(),
                      2 * scatter.sum.rows(), prior->shape <= kAbsorbedShape, rng),
        prior_(std::move(prior)),
        typical_(precision_.diagonal()),
        factors_(graph_.order()),
        gamma_ratios_(graph_.order()) {
    if (prior_->tallied) tallies_.setZero(2, length(graphs_.log_weight) - 1);
  }

  void update(const Scatter& scatter, Rng& rng, const Phase& phase) override {
    use_diagonal_prior(prior_->shape, prior_->rate);
    ColumnSampler::update(scatter, rng, phase);
    if (excess_ == 0) return;
    // This keeps the chain moving where a strong prior rejects many columns.
    update_scales(scatter, prior_->shape, rate_, rng);
    if (phase.adapting()) typical_ += phase.learning_rate() * (precision_.diagonal() - typical_);
  }

  // Without data C is independent of T. It moves under a scale-free T, and T is then drawn exactly.
  void update_from_prior(const Scatter& empty, Rng& rng, const Phase& phase) override {
    rescale(precision_.diagonal().cwiseSqrt().cwiseInverse());
    use_diagonal_prior(0, 0 * prior_->rate);
    ColumnSampler::update(empty, rng, phase);
    for (Index j = 0; j < factors_.size(); ++j) {
      // A tiny shape has draws that would underflow.
      const double variate = std::exp(std::max(-200.0, rng.log_gamma_variate(prior_->shape)));
      factors_(j) = std::sqrt(variate / (prior_->rate(j) * precision_(j, j)));
    }
    rescale(factors_);
  }

  std::optional<ScaleLaw> scale_law() const override {
    return ScaleLaw{Vector::Constant(graph_.order(), 2 * prior_->shape),
                    (2 * prior_->rate.cwiseProduct(precision_.diagonal())).asDiagonal()};
  }

  void visit(Archive& archive) override {
    ColumnSampler::visit(archive);
    archive.field("typical_precision", typical_);
  }

 private:
  ColumnLaw column_law(Index j, const Scatter& /*scatter*/, Rng& /*rng*/) override {
    return {prior_->shape - 1, -0.5, prior_->rate(j), Vector::Zero(graph_.order())};
  }

  double edge_log_odds(Index /*j*/, Index k) override { return -std::log(precision_(k, k)) / 2; }

  void use_diagonal_prior(double shape, const Vector& rate) {
    absorbed_ = std::min(shape, kAbsorbedShape);
    excess_ = shape - absorbed_;
    rate_ = rate;
    for (Index degree = 0; degree < gamma_ratios_.size(); ++degree) {
      gamma_ratios_(degree) = log_gamma(power(degree)) - log_gamma(power(degree + 1));
    }
    half_log_diagonal_ = precision_.diagonal().array().log() / 2;
  }

  double power(Index degree) const { return 1 - absorbed_ + static_cast<double>(degree) / 2; }

  void update_column(Index j, const Scatter& scatter, bool search, Rng& rng) override {
    Index degree = graph_.common_count(j, j);
    const double old = precision_(j, j);
    const double auxiliary = rng.chi_squared(2 * power(degree)) / (2 * old);
    const double tilt = std::min(excess_ / typical_(j), 0.9 * (rate_(j) + scatter.sum(j, j) / 2));
    scale_ = scatter.sum.col(j);
    scale_(j) += 2 * (rate_(j) + auxiliary - tilt);
    begin_column(j, scale_);

    toggled_.clear();
    const double half_log_auxiliary = std::log(auxiliary) / 2;
    const auto log_odds = [&](Index k, bool present) {
      return half_log_auxiliary + gamma_ratios_(degree - (present ? 1 : 0)) - half_log_diagonal_(k);
    };
    const auto confirm = [&](Index k, bool present) {
      degree += present ? -1 : 1;
      toggled_.push_back(k);
      return true;
    };
    // A scan in either direction at random is reversible, as a proposal must be.
    if (search) search_edges(j, rng.uniform() < 0.5, log_odds, confirm, rng);

    const double drawn = column_.draw(2 + scatter.n, rng);
    if (excess_ * std::log(drawn / old) - tilt * (drawn - old) + rng.exponential() > 0) {
      column_.keep(precision_);
      half_log_diagonal_(j) = std::log(drawn) / 2;
    } else {
      for (const Index k : toggled_) graph_.toggle(j, k);
    }
  }

  std::shared_ptr<const SelectionPrior> prior_;
  Vector typical_;  // The mean of diag(K) in warm-up, where the tangent is taken.
  double absorbed_ = 0, excess_ = 0;
  Vector factors_, gamma_ratios_, rate_, half_log_diagonal_, scale_;
  Indices toggled_;
};

}  // namespace

PriorFactory covariance_selection_prior(const Kernels& kernels, const SelectionPrior& prior) {
  return [&kernels, shared = std::make_shared<const SelectionPrior>(prior)](const Scatter& scatter,
                                                                            Rng& rng) {
    return std::make_unique<SelectionSampler>(kernels, shared, scatter, rng);
  };
}

}  // namespace corbayes
