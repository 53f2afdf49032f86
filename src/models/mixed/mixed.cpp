#include "models/mixed/mixed.h"

#include <cmath>
#include <memory>
#include <utility>

#include "models/mixed/interweaving.h"
#include "models/shared/regression.h"

namespace corbayes {
namespace {

// A half-t variate's square is inverse gamma with shape df / 2, given a rate that is gamma with
// shape 1 / 2 and rate 1 / (df scale^2) (Huang and Wand 2013).
class MixedModel final : public Model {
 public:
  MixedModel(const PriorFactory& matrix_prior, MixedRows rows, MixedPrior prior, Rng& rng)
      : units_(std::move(rows)),
        prior_(std::move(prior)),
        rates_(prior_.scales.cwiseAbs2() * (prior_.df / 2)),
        variance_(std::pow(prior_.scales(order()), 2) * rng.uniform()) {
    const Vector spread = prior_.scales.head(order()) * (0.3 + rng.uniform());
    draw_effects(spread.cwiseAbs2().cwiseInverse().asDiagonal(), rng);
    if (prior_.on_covariance) {
      matrix_ = matrix_prior(scatter(), rng);
      return;
    }
    auto scaled = start_free_scales(matrix_prior, variance_prior(), scatter(), rng);
    free_scales_ = scaled.get();
    matrix_ = std::move(scaled);
  }

  void update(Rng& rng, const Phase& phase) override {
    if (free_scales_ != nullptr) free_scales_->set_prior(variance_prior());
    matrix_->update(scatter(), rng, phase);
    const Vector residuals = draw_effects(matrix_->precision(), rng);
    variance_ = (residuals.squaredNorm() + 2 * rates_(order())) /
                rng.chi_squared(static_cast<double>(residuals.size()) + prior_.df);
    Interweaving moves(units_, effects_, residuals, variance_);
    moves.stretch(*matrix_, rng);
    if (free_scales_ != nullptr) moves.shear(*free_scales_, rng);
    draw_rates(rng);
  }

  void visit(Archive& archive) override {
    matrix_->visit(archive);
    archive.field("latent", effects_);
    archive.field("error_variance", variance_);
    archive.field("variance_rates", rates_);
  }

  const CurrentMatrix& matrix(Index /*group*/) const override { return *matrix_; }

  void record(Index /*group*/, Trace& trace) const override {
    trace.append("coef", coefficients_);
    trace.append("sigma", std::sqrt(variance_));
  }

 private:
  Index order() const { return units_.order(); }
  VariancePrior variance_prior() const { return {prior_.df / 2, rates_.head(order())}; }

  Scatter scatter() const {
    const Matrix by_unit = effects_.transpose();
    return {crossprod(by_unit, by_unit), static_cast<double>(by_unit.rows())};
  }

  // The coefficients and the effects together. Returns the residuals.
  Vector draw_effects(const Matrix& precision, Rng& rng) {
    units_.factor(precision, variance_);
    if (prior_.coefficients.size() > 0) {
      units_.find_evidence(information_, coefficients_);
      coefficients_ += prior_.coefficients.linear_term();
      root_.factor(information_, 1, prior_.coefficients.precision, kDense);
      draw_normal(root_, coefficients_, rng);
    }
    Vector residuals = units_.fixed_residuals(coefficients_);
    effects_.resize(order(), units_.rows().units);
    rng.fill_normal(Eigen::Map<Vector>(effects_.data(), effects_.size()));
    effects_ = units_.effects(units_.scores(residuals) + effects_);
    units_.subtract(effects_, residuals);
    return residuals;
  }

  void draw_rates(Rng& rng) {
    Matrix covariance = matrix_->precision();
    invert_or_throw(covariance);
    for (Index j = 0; j < rates_.size(); ++j) {
      const double variance = j < order() ? covariance(j, j) : variance_;
      rates_(j) = rng.chi_squared(prior_.df + 1) /
                  (2 / variance + 2 / (prior_.df * prior_.scales(j) * prior_.scales(j)));
    }
  }

  UnitEffects units_;
  MixedPrior prior_;
  Vector rates_, coefficients_;
  double variance_;
  Matrix effects_, information_;
  BandCholesky root_;
  std::unique_ptr<MatrixSampler> matrix_;
  FreeScales* free_scales_ = nullptr;  // `matrix_`, under a prior on the correlations.
};

}  // namespace

ModelFactory mixed_model(const PriorFactory& matrix_prior, const MixedRows& rows,
                         const MixedPrior& prior) {
  return [matrix_prior, rows, prior](Rng& rng) {
    return std::make_unique<MixedModel>(matrix_prior, rows, prior, rng);
  };
}

}  // namespace corbayes
