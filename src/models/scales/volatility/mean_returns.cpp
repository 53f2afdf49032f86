#include "models/scales/volatility/mean_returns.h"

#include <Eigen/Eigenvalues>
#include <cmath>
#include <utility>

#include "math/slice.h"

namespace corbayes {

MeanReturns::MeanReturns(MeanPrior prior, Days& days, Rng& rng)
    : prior_(std::move(prior)),
      days_(days),
      design_(Matrix::Zero(days.count(), prior_.lag_scale ? days.assets() + 1 : 1)),
      position_(Vector::Zero(design_.cols() * days.assets())) {
  design_.col(0).setOnes();
  if (!prior_.lag_scale) return;
  design_.bottomRightCorner(days.count() - 1, days.assets()) =
      days.reported.topRows(days.count() - 1) * prior_.sds.cwiseInverse().asDiagonal();
  lag_sd_ = *prior_.lag_scale * (0.1 + rng.uniform());
}

Vector MeanReturns::prior_sds() const {
  Vector sds = Vector::Constant(terms(), lag_sd_);
  sds(0) = 1;
  return sds;
}

Matrix MeanReturns::coefficients(const Vector& position) const {
  return prior_sds().asDiagonal() *
         Eigen::Map<const Matrix>(position.data(), terms(), days_.assets()) *
         prior_.sds.asDiagonal();
}

Matrix MeanReturns::means() const { return product(design_, coefficients(position_)); }

// A gap is held fixed as an error, so it says nothing of its own mean.
void MeanReturns::update(const Matrix& inverse_scales, DayMatrices& matrices, Rng& rng,
                         const Phase& phase) {
  matrices_ = &matrices;
  held_scales_ = inverse_scales.cwiseProduct(days_.observed);
  const Matrix before = means();
  without_means_ = days_.returns.cwiseProduct(inverse_scales) + before.cwiseProduct(held_scales_);
  find_metric();
  hamiltonian_.update(*this, position_, rng, phase);
  if (prior_.lag_scale) update_lag_sd(rng);
  days_.returns += (before - means()).cwiseProduct(days_.observed);
}

double MeanReturns::log_density(const Vector& position, Vector& gradient) {
  standardised_ =
      without_means_ - product(design_, coefficients(position)).cwiseProduct(held_scales_);
  matrices_->times_precision(standardised_, products_);
  const double squares = standardised_.cwiseProduct(products_).sum();
  products_.array() *= held_scales_.array();
  Eigen::Map<Matrix>(gradient.data(), terms(), days_.assets()) =
      prior_sds().asDiagonal() * crossprod(design_, products_) * prior_.sds.asDiagonal();
  gradient -= position;
  return -(squares + position.squaredNorm()) / 2;
}

// The metric takes each squared inverse scale as the product of a day's factor and an asset's.
void MeanReturns::find_metric() {
  const Vector of_assets = held_scales_.colwise().norm().transpose().cwiseMax(1e-100);
  const Vector of_days = (held_scales_ * of_assets.cwiseInverse().asDiagonal()).rowwise().norm() /
                         std::sqrt(static_cast<double>(days_.assets()));
  const Matrix weighted = of_days.asDiagonal() * design_ * prior_sds().asDiagonal();
  Matrix precision = Matrix::Zero(days_.assets(), days_.assets());
  for (Index g = 0; g < matrices_->regimes(); ++g)
    precision += matrices_->precision(g) / static_cast<double>(matrices_->regimes());
  scale_symmetric(of_assets.cwiseProduct(prior_.sds), precision);
  const Eigen::SelfAdjointEigenSolver<Matrix> by_term(crossprod(weighted, weighted));
  const Eigen::SelfAdjointEigenSolver<Matrix> by_asset(precision);
  if (by_term.info() != Eigen::Success || by_asset.info() != Eigen::Success) throw SingularMatrix();
  term_vectors_ = by_term.eigenvectors();
  asset_vectors_ = by_asset.eigenvectors();
  const Matrix products = by_term.eigenvalues() * by_asset.eigenvalues().transpose();
  inverse_roots_ = (1 + products.array().max(0)).rsqrt();
}

void MeanReturns::apply_root(Vector& x) {
  Eigen::Map<Matrix> table(x.data(), terms(), days_.assets());
  table = product(product(term_vectors_, table.cwiseProduct(inverse_roots_)),
                  asset_vectors_.transpose());
}

void MeanReturns::apply_root_transposed(Vector& x) {
  Eigen::Map<Matrix> table(x.data(), terms(), days_.assets());
  table = product(crossprod(term_vectors_, table), asset_vectors_).cwiseProduct(inverse_roots_);
}

// s is drawn given the coefficients, and again given their ratios to it (Yu and Meng 2011). The
// first mixes where the data outweigh the prior, and the second where they do not.
void MeanReturns::update_lag_sd(Rng& rng) {
  Eigen::Map<Matrix> position(position_.data(), terms(), days_.assets());
  auto lags = position.bottomRows(days_.assets());
  const double prior_precision = std::pow(prior_.lag_scale.value_or(1), -2);
  const auto count = static_cast<double>(lags.size());
  const double squares = lags.squaredNorm() * lag_sd_ * lag_sd_;
  const auto log_density = [&](double log_sd) {
    const double variance = std::exp(2 * log_sd);
    return (1 - count) * log_sd - (squares / variance + prior_precision * variance) / 2;
  };
  const double drawn =
      std::exp(slice_step(std::log(lag_sd_), 2 / std::sqrt(count), log_density, rng));
  lags *= lag_sd_ / drawn;

  // The lagged means are s times `direction`, so s is normal. Its sign goes to the ratios.
  const Matrix direction =
      product(design_.rightCols(days_.assets()), lags * prior_.sds.asDiagonal())
          .cwiseProduct(held_scales_);
  const Vector constants = position.row(0).transpose().cwiseProduct(prior_.sds);
  standardised_ = without_means_ - held_scales_ * constants.asDiagonal();
  matrices_->times_precision(direction, products_);
  const double precision = prior_precision + products_.cwiseProduct(direction).sum();
  const double signed_sd =
      products_.cwiseProduct(standardised_).sum() / precision + rng.normal() / std::sqrt(precision);
  if (signed_sd < 0) lags *= -1;
  lag_sd_ = std::abs(signed_sd);
}

double MeanReturns::cost() const {
  const auto cells = static_cast<double>(days_.observed.size());
  return cells * (0.02 + 0.0005 * static_cast<double>(days_.assets() + 2 * terms()));
}

void MeanReturns::record(Trace& trace) const {
  Matrix values = coefficients(position_);
  if (prior_.lag_scale) {
    values.bottomRows(days_.assets()).array().colwise() /= prior_.sds.array();
    trace.append("coef_sd", lag_sd_);
  }
  trace.append("coef", values);
}

void MeanReturns::visit(Archive& archive) {
  archive.field("mean_coefficients", position_);
  if (prior_.lag_scale) archive.field("mean_lag_sd", lag_sd_);
  hamiltonian_.visit(archive, "mean");
}

}  // namespace corbayes
