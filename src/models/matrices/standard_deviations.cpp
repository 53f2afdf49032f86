#include "models/matrices/standard_deviations.h"

#include <cmath>
#include <limits>
#include <optional>
#include <utility>

#include "models/matrices/joint_scale_move.h"
#include "priors/stored_matrices.h"

namespace corbayes {
namespace {

// Given R, the inverse scales a have the log-concave density prod a_j^power exp(-a'Q a / 2), with
// Q = R^-1 o S + 2 diag(rate) and power = n + 2 shape - 1. They move together, because under
// strong correlations none can move far alone.
class InverseScales final : public CholeskyMetricTarget {
 public:
  void prepare(const MatrixSampler& correlation, const Scatter& scatter,
               const VariancePrior& prior) {
    bandwidth_ = correlation.bandwidth();
    held_back_ = correlation.precision().diagonal().minCoeff() > kLeastHeldPrecision;
    power_ = scatter.n + 2 * prior.shape - 1;
    quadratic_.resize(scatter.sum.rows(), scatter.sum.rows());
    for_band_columns(quadratic_.rows(), bandwidth_, [&](Index j, Index first, Index count) {
      quadratic_.col(j).segment(first, count) =
          correlation.precision().col(j).cwiseProduct(scatter.sum.col(j)).segment(first, count);
    });
    quadratic_.diagonal() += 2 * prior.rate;
    // The second term is about power / a^2 at the mode.
    set_information(quadratic_, scatter.sum.diagonal() + 2 * prior.rate, bandwidth_);
  }

  double log_density(const Vector& position, Vector& gradient) override {
    if (!(position.minCoeff() > 0)) return -std::numeric_limits<double>::infinity();
    for_band_columns(position.size(), bandwidth_, [&](Index j, Index first, Index count) {
      gradient(j) = quadratic_.col(j).segment(first, count).dot(position.segment(first, count));
    });
    const double total = power_ * sum_log(position) - position.dot(gradient) / 2;
    gradient = power_ * position.cwiseInverse() - gradient;
    return total;
  }

  bool is_held_back() const override { return held_back_; }

 private:
  static constexpr double kLeastHeldPrecision = 1.2;

  bool held_back_ = false;
  Index bandwidth_ = kDense;
  double power_ = 0;
  Matrix quadratic_;
};

class ScaledCorrelation final : public FreeScales {
 public:
  ScaledCorrelation(const PriorFactory& correlation_prior, std::optional<VariancePrior> prior,
                    Vector sd, const Scatter& scatter, Rng& rng)
      : prior_(std::move(prior)),
        sd_(std::move(sd)),
        correlation_(correlation_prior(standardised(scatter, kDense), rng)) {}

  void update(const Scatter& scatter, Rng& rng, const Phase& phase) override {
    const Scatter& own = standardised(scatter, bandwidth());
    if (prior_) prior_->draw_latent_rates(sd_, rng);
    if (!prior_) {
      correlation_->update(own, rng, phase);
    } else if (sd_.size() == 1) {
      sd_(0) = std::sqrt((scatter.sum(0, 0) + 2 * prior_->rate(0)) /
                         rng.chi_squared(scatter.n + 2 * prior_->shape));
    } else if (!correlation_->update_with_scales(own, {scatter, *prior_, sd_}, rng, phase)) {
      Vector inverse_sd = sd_.cwiseInverse();
      target_.prepare(*correlation_, scatter, *prior_);
      if (hamiltonian_.update(target_, inverse_sd, rng, phase)) sd_ = inverse_sd.cwiseInverse();
      shift_precision_diagonal(*correlation_, sd_, scatter, *prior_, rng);
    }
    rescale_band(correlation_->precision(), sd_.cwiseInverse(), bandwidth(), precision_);
  }

  void set_prior(const VariancePrior& prior) override { prior_ = prior; }

  bool moves_freely() override {
    return correlation_->movable() != nullptr && (precision_.array() != 0).all();
  }

  // From the covariances to the correlations, each variance has the power -(p - 1) / 2.
  double log_prior(const Matrix& covariance) override {
    const auto order = static_cast<double>(covariance.rows());
    const Matrix correlation = to_correlation(covariance);
    Matrix root = correlation;
    if (!prior_ || !factor_upper(root)) return -std::numeric_limits<double>::infinity();
    return correlation_->movable()->log_density(correlation) -
           2 * (order + 1) * sum_log(root.diagonal()) -
           (prior_->shape + (order + 1) / 2) * sum_log(covariance.diagonal()) -
           prior_->rate.cwiseQuotient(covariance.diagonal()).sum();
  }

  void move_to(const Matrix& covariance) override {
    sd_ = covariance.diagonal().cwiseSqrt();
    const Matrix correlation = to_correlation(covariance);
    precision_ = correlation;
    const double log_det = invert_or_throw(precision_);
    correlation_->movable()->move_to(correlation, precision_, -log_det);
    scale_symmetric(sd_.cwiseInverse(), precision_);
  }

  const Matrix& precision() const override { return precision_; }
  double cost() const override { return correlation_->cost(); }
  double log_det_precision() const override {
    return correlation_->log_det_precision() - 2 * sd_.array().log().sum();
  }

  Index bandwidth() const override { return correlation_->bandwidth(); }

  std::optional<ScaleLaw> scale_law() const override {
    if (!prior_) return std::nullopt;
    return ScaleLaw{Vector::Constant(sd_.size(), 2 * prior_->shape),
                    (2 * prior_->rate.cwiseQuotient(sd_.cwiseAbs2())).asDiagonal()};
  }

  void rescale(const Vector& factors) override {
    sd_ = sd_.cwiseQuotient(factors);
    scale_symmetric(factors, precision_);
  }

  void record(Trace& trace) const override {
    correlation_->record(trace);
    trace.append("sd", sd_);
  }

  void visit(Archive& archive) override {
    correlation_->visit(archive);
    if (!prior_) return;
    if (sd_.size() > 1) hamiltonian_.visit(archive, "sd");
    archive.field("sd", sd_);
  }

 private:
  const Scatter& standardised(const Scatter& scatter, Index within) {
    rescale_band(scatter.sum, sd_.cwiseInverse(), within, standardised_.sum);
    standardised_.n = scatter.n;
    return standardised_;
  }

  std::optional<VariancePrior> prior_;  // Absent when the scales are fixed.
  Vector sd_;
  Scatter standardised_;
  std::unique_ptr<MatrixSampler> correlation_;
  InverseScales target_;
  // A path past a quarter turn overrelaxes, which speeds the turns with the correlations.
  Hamiltonian hamiltonian_{2.2};
  Matrix precision_;
};

class SingleVariable final : public MatrixSampler {
 public:
  void update(const Scatter& /*scatter*/, Rng& /*rng*/, const Phase& /*phase*/) override {}
  double cost() const override { return 0.5; }
  const Matrix& precision() const override { return one_; }
  double log_det_precision() const override { return 0; }
  void record(Trace& trace) const override { pack_precision(one_, trace.matrices); }
  void visit(Archive& /*archive*/) override {}

 private:
  Matrix one_ = Matrix::Ones(1, 1);
};

}  // namespace

PriorFactory single_variable() {
  return
      [](const Scatter& /*scatter*/, Rng& /*rng*/) { return std::make_unique<SingleVariable>(); };
}

std::unique_ptr<FreeScales> start_free_scales(const PriorFactory& correlation_prior,
                                              const VariancePrior& prior, const Scatter& scatter,
                                              Rng& rng) {
  const double count = scatter.n + 2 * prior.shape;
  Vector sd = ((scatter.sum.diagonal() + 2 * prior.rate) / count).cwiseSqrt();
  sd *= std::exp(rng.normal() / std::sqrt(count));
  return std::make_unique<ScaledCorrelation>(correlation_prior, prior, sd, scatter, rng);
}

PriorFactory with_free_scales(const PriorFactory& correlation_prior, const VariancePrior& prior) {
  return [correlation_prior, prior](const Scatter& scatter, Rng& rng) {
    return start_free_scales(correlation_prior, prior, scatter, rng);
  };
}

PriorFactory with_fixed_scales(const PriorFactory& correlation_prior, const Vector& sd) {
  return [correlation_prior, sd](const Scatter& scatter, Rng& rng) {
    return std::make_unique<ScaledCorrelation>(correlation_prior, std::nullopt, sd, scatter, rng);
  };
}

}  // namespace corbayes
