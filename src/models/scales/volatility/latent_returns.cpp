#include "models/scales/volatility/latent_returns.h"

#include <cmath>
#include <limits>

namespace corbayes {
namespace {

// With gaps on a larger share of the days, an asset's imputed returns hold its correlations back.
constexpr double kShortHistoryShare = 0.2;

// The mean of asset j's standardised return on day t, given the others'.
double conditional_mean(const Matrix& standardised, const Matrix& precision, Index t, Index j) {
  return standardised(t, j) - standardised.row(t).dot(precision.col(j)) / precision(j, j);
}

}  // namespace

LatentReturns::LatentReturns(Days& days) : days_(days) {
  const Matrix marked =
      (days.observed.array() > 0).select(days.observed, std::numeric_limits<double>::quiet_NaN());
  for (const MissingPattern& pattern : missing_patterns(marked)) {
    if (!pattern.observed.empty() && !pattern.missing.empty()) patterns_.push_back(pattern);
  }
  for (Index j = 0; j < days.assets(); ++j) {
    if (days.observed.col(j).sum() < (1 - kShortHistoryShare) * days.open.sum())
      short_histories_.push_back(j);
  }
  for (const Span& span : days.spans) {
    for (Index t = span.first; t < span.last; ++t) carried_[t].push_back(span.asset);
  }
}

double LatentReturns::cost() const {
  const auto order = static_cast<double>(days_.assets());
  const double of_regression = 3e-5 * order * order * (days_.open.sum() + order);
  return 0.08 * static_cast<double>(days_.gaps.size() + 10 * days_.spans.size()) +
         of_regression * static_cast<double>(short_histories_.size());
}

void LatentReturns::update(const Matrix& inverse_scales, Matrix& standardised,
                           DayMatrices& matrices, Rng& rng) {
  for (const Index j : short_histories_) redraw_regression(j, standardised, matrices, rng);
  fill_gaps(standardised, matrices, rng);
  for (const auto& [t, j] : days_.gaps)
    days_.returns(t, j) = standardised(t, j) / inverse_scales(t, j);
  for (const auto& [day, assets] : carried_)
    transfer(day, assets, inverse_scales, standardised, matrices, rng);
  for (const Span& span : days_.spans) {
    if (span.last - span.first > 1) divide_span(span, inverse_scales, standardised, matrices, rng);
  }
}

// With its gaps integrated out, an asset's regression on the others depends on its own days alone.
// Where the prior allows, that is drawn, and then the gaps given it.
void LatentReturns::redraw_regression(Index j, Matrix& standardised, DayMatrices& matrices,
                                      Rng& rng) const {
  if (!matrices.redraw_regression(j, standardised, days_.observed.col(j), rng)) return;
  for (Index t = 0; t < days_.count(); ++t) {
    if (days_.open(t) == 0 || days_.observed(t, j) > 0) continue;
    const Matrix& precision = matrices.precision(matrices.labels()[t]);
    standardised(t, j) =
        conditional_mean(standardised, precision, t, j) + rng.normal() / std::sqrt(precision(j, j));
  }
}

void LatentReturns::fill_gaps(Matrix& standardised, const DayMatrices& matrices, Rng& rng) const {
  std::vector<MissingPattern> own = patterns_;
  for (Index g = 0; g < matrices.regimes(); ++g) {
    for (Index k = 0; k < length(own); ++k) {
      own[k].rows.clear();
      for (const Index t : patterns_[k].rows) {
        if (matrices.labels()[t] == g) own[k].rows.push_back(t);
      }
    }
    impute(own, matrices.precision(g), standardised, rng);
  }
}

// Adding d to some assets' returns on one day, and taking it from the next, keeps their spans'
// sums, and d is normal. Assets that close together must move together, as they are correlated.
void LatentReturns::transfer(Index day, const Indices& assets, const Matrix& inverse_scales,
                             Matrix& standardised, const DayMatrices& matrices, Rng& rng) {
  const Index count = length(assets);
  Matrix root = Matrix::Zero(count, count);
  Vector change = Vector::Zero(count);
  for (const Index t : {day, day + 1}) {
    const Matrix& precision = matrices.precision(matrices.labels()[t]);
    const Vector scaled = standardised.row(t);
    Vector factors(count);
    for (Index k = 0; k < count; ++k)
      factors(k) = (t == day ? 1 : -1) * inverse_scales(t, assets[k]);
    for (Index k = 0; k < count; ++k) {
      const auto column = precision.col(assets[k]);
      change(k) -= factors(k) * column.dot(scaled);
      for (Index i = 0; i <= k; ++i) root(i, k) += factors(i) * factors(k) * column(assets[i]);
    }
  }
  if (!factor_upper(root)) throw SingularMatrix();
  solve_upper_transposed(root, change);
  for (Index k = 0; k < count; ++k) change(k) += rng.normal();
  solve_upper(root, change);
  for (const Index t : {day, day + 1}) {
    for (Index k = 0; k < count; ++k) {
      days_.returns(t, assets[k]) += t == day ? change(k) : -change(k);
      standardised(t, assets[k]) = days_.returns(t, assets[k]) * inverse_scales(t, assets[k]);
    }
  }
}

// Given the other assets, the days of a longer span are independent normals with a known sum.
// They are drawn freely, and the shortfall from that sum is shared in proportion to their
// variances.
void LatentReturns::divide_span(const Span& span, const Matrix& inverse_scales,
                                Matrix& standardised, const DayMatrices& matrices, Rng& rng) {
  const Index j = span.asset;
  double shortfall = 0;
  double total_variance = 0;
  const auto precision_on = [&](Index t) -> const Matrix& {
    return matrices.precision(matrices.labels()[t]);
  };
  const auto variance_on = [&](Index t) {
    return 1 / (precision_on(t)(j, j) * inverse_scales(t, j) * inverse_scales(t, j));
  };
  for (Index t = span.first; t <= span.last; ++t) {
    const double mean =
        conditional_mean(standardised, precision_on(t), t, j) / inverse_scales(t, j);
    const double drawn = mean + std::sqrt(variance_on(t)) * rng.normal();
    shortfall += days_.returns(t, j) - drawn;
    total_variance += variance_on(t);
    days_.returns(t, j) = drawn;
  }
  for (Index t = span.first; t <= span.last; ++t) {
    days_.returns(t, j) += shortfall * variance_on(t) / total_variance;
    standardised(t, j) = days_.returns(t, j) * inverse_scales(t, j);
  }
}

}  // namespace corbayes
