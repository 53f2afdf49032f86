#include "models/scales/volatility/garch_likelihood.h"

#include <cmath>

namespace corbayes {

GarchParameters::GarchParameters(Index count)
    : constant(Vector::Ones(padded(count))),
      alpha(Vector::Zero(constant.size())),
      beta(alpha),
      factor(constant) {}

GarchLikelihood::GarchLikelihood(const Days& days, const Vector& units)
    : parameters(days.assets()),
      by_alpha(padded(days.assets())),
      by_beta(by_alpha.size()),
      by_log_factor(by_alpha.size()),
      days_(days),
      counts_(days.observed.colwise().sum()),
      shocks_(Matrix::Zero(by_alpha.size(), days.count())),
      held_(shocks_),
      values_(shocks_),
      variances_(shocks_.rows(), days.count() + 1),
      scaled_(shocks_),
      products_(shocks_),
      log_variance_sums_(shocks_.rows()),
      squares_(days.count()),
      work_(shocks_.rows()),
      of_asset_(days.count(), 2) {
  const Eigen::ArrayXXd squares = days.reported.cwiseAbs2() * units.cwiseInverse().asDiagonal();
  shocks_.topRows(days.assets()) =
      (days.lengths.array() > 0).select(squares / days.lengths.array(), -1).transpose();
  held_.topRows(days.assets()) = days.observed.transpose();
  shocks_by_asset_ = shocks_.topRows(days.assets()).transpose();
}

GarchDays GarchLikelihood::kernel_days() const {
  return {shocks_.rows(), days_.count(), shocks_.data(), held_.data(), values_.data()};
}

GarchPaths GarchLikelihood::kernel_paths() {
  return {variances_.data(), scaled_.data(), products_.data(), work_.data()};
}

template <typename Use>
void GarchLikelihood::for_each_run(Use use) const {
  const Indices& labels = market_->matrices.labels();
  for (Index first = 0, end = 1; first < days_.count(); first = end++) {
    while (end < days_.count() && labels[end] == labels[first]) ++end;
    use(precisions_[labels[first]], first, end - first);
  }
}

void GarchLikelihood::filter() {
  days_.kernels.garch_forward(kernel_days(), parameters.laws(), kernel_paths(),
                              log_variance_sums_.data());
}

void GarchLikelihood::take(const MarketState& market) {
  market_ = &market;
  values_.topRows(days_.assets()) = days_.returns.transpose();
  for (const auto& [t, j] : days_.gaps) values_(j, t) /= std::sqrt(variances_(j, t));
  precisions_.resize(market.matrices.regimes(), Matrix::Zero(shocks_.rows(), days_.assets()));
  for (Index g = 0; g < length(precisions_); ++g)
    precisions_[g].topRows(days_.assets()) = market.matrices.precision(g);
  filter();
  multiply_by_precision();
}

void GarchLikelihood::multiply_by_precision() {
  for_each_run([&](const Matrix& precision, Index first, Index count) {
    days_.kernels.multiply_padded(as_panel(precision), &scaled_(0, first), count,
                                  &products_(0, first));
  });
}

double GarchLikelihood::log_likelihood() {
  filter();
  multiply_by_precision();
  const double df = market_->df;
  const double shape = df + static_cast<double>(days_.assets());
  days_.kernels.garch_backward(
      kernel_days(), parameters.laws(), kernel_paths(), {df, shape},
      {squares_.data(), by_alpha.data(), by_beta.data(), by_log_factor.data()});
  const double log_jacobian =
      counts_.dot(parameters.factor.head(days_.assets()).array().log().matrix()) -
      log_variance_sums_.sum() / 2;
  if (std::isinf(df)) return log_jacobian - squares_.sum() / 2;
  squares_ = 1 + squares_.array() / df;
  return log_jacobian - shape / 2 * sum_log(squares_);
}

GarchSums GarchLikelihood::candidate_sums(Index j, const GarchParameters& candidates) {
  const Indices& labels = market_->matrices.labels();
  auto squares = of_asset_.col(0);
  auto cross = of_asset_.col(1);
  for (Index t = 0; t < days_.count(); ++t) {
    const double own = precisions_[labels[t]](j, j);
    const double weighted = market_->day_precision(t) * days_.returns(t, j);
    squares(t) = weighted * days_.returns(t, j) * own / 2;
    cross(t) = weighted * (products_(j, t) - own * scaled_(j, t));
  }
  GarchSums sums{};
  days_.kernels.garch_candidates(
      {days_.count(), &shocks_by_asset_(0, j), &days_.observed(0, j), squares.data(), cross.data()},
      candidates.laws(), sums);
  return sums;
}

void GarchLikelihood::follow_asset(Index j) {
  auto changes = of_asset_.col(0);
  double variance = 1;
  for (Index t = 0; t < days_.count(); ++t) {
    const double scaled = days_.returns(t, j) * parameters.factor(j) / std::sqrt(variance);
    changes(t) = days_.observed(t, j) * (scaled - scaled_(j, t));
    const double shock = shocks_by_asset_(t, j) < 0 ? variance : shocks_by_asset_(t, j);
    variance = parameters.constant(j) + parameters.alpha(j) * shock + parameters.beta(j) * variance;
  }
  for_each_run([&](const Matrix& precision, Index first, Index count) {
    days_.kernels.add_outer(as_panel(precision.col(j)), as_panel(changes.segment(first, count)),
                            &products_(0, first), products_.rows());
  });
}

void GarchLikelihood::find_inverse_scales(Matrix& out) const {
  out = variances_.topLeftCorner(days_.assets(), days_.count()).transpose();
  days_.kernels.inverse_roots(out.data(), out.size(), out.data());
}

}  // namespace corbayes
