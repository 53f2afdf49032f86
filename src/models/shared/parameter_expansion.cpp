#include "models/shared/parameter_expansion.h"

#include <cmath>
#include <limits>
#include <stdexcept>

#include "math/slice.h"
#include "priors/stored_matrices.h"

namespace corbayes {
namespace {

// A nearly improper prior would take a scale to overflow. Long before this, R has ceased to feel
// it.
constexpr double kLargestSd = 1e30;

}  // namespace

ExpandedCorrelation::ExpandedCorrelation(const PriorFactory& covariance_prior,
                                         const Scatter& scatter, Rng& rng)
    : covariance_(covariance_prior(scatter, rng)),
      sd_(Vector::Ones(scatter.sum.rows())),
      correlation_(scatter.starting_correlation()) {}

void ExpandedCorrelation::update(const Scatter& scatter, Rng& rng, const Phase& phase) {
  Scatter expanded = scatter;
  add_anchor_rows(expanded, rng);
  scale_symmetric(sd_, expanded.sum);
  covariance_->update(expanded, rng, phase);

  correlation_ = precision_ = covariance_->precision();
  invert_or_throw(correlation_);
  const Vector sd = correlation_.diagonal().cwiseSqrt();
  correlation_ = to_correlation(correlation_);
  scale_symmetric(sd, precision_);
  log_det_precision_ = covariance_->log_det_precision() + 2 * sum_log(sd);
  stretch_ = sd_.cwiseQuotient(sd);
  sd_ = sd;
  redraw_scales(rng);
}

void ExpandedCorrelation::add_anchor_rows(Scatter& scatter, Rng& rng) const {
  if (anchors.empty()) return;
  Matrix root = correlation_;
  if (!factor_upper(root)) throw SingularMatrix();
  Vector noise(sd_.size());
  Vector row(sd_.size());
  for (const Anchor& anchor : anchors) {
    rng.fill_normal(noise);
    multiply_small_transposed(root, noise.data(), row.size(), row.data());
    const double gap = anchor.value - row(anchor.variable);
    row += gap * correlation_.col(anchor.variable);
    add_outer_small(row.data(), row.data(), row.size(), scatter.sum);
    ++scatter.n;
  }
}

// The data say nothing of D, so it moves under its prior given R.
void ExpandedCorrelation::redraw_scales(Rng& rng) {
  const std::optional<ScaleLaw> law = covariance_->scale_law();
  if (!law) throw std::invalid_argument("this prior induces none on the correlation matrix");
  Vector factors = Vector::Ones(sd_.size());
  for (Index j = 0; j < factors.size(); ++j) {
    const double square = law->quadratic(j, j) / 2;
    const double cross = law->quadratic.col(j).dot(factors) - 2 * square;
    const auto log_density = [&](double log_factor) {
      const double factor = std::exp(log_factor);
      if (factor < 1 && sd_(j) > kLargestSd * factor)
        return -std::numeric_limits<double>::infinity();
      return law->power(j) * log_factor - factor * (square * factor + cross);
    };
    factors(j) = std::exp(slice_step(0, 2 / std::sqrt(law->power(j) + 0.1), log_density, rng));
  }
  covariance_->rescale(factors);
  sd_ = sd_.cwiseQuotient(factors);
}

void ExpandedCorrelation::record(Trace& trace) const {
  covariance_->record(trace);
  rescale_last(sd_, trace.matrices);
}

void ExpandedCorrelation::visit(Archive& archive) {
  covariance_->visit(archive);
  archive.field("expanded_sd", sd_);
  archive.field("expanded_cor", correlation_);
}

}  // namespace corbayes
