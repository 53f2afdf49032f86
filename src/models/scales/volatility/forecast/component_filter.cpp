#include "models/scales/volatility/forecast/component_filter.h"

#include <cmath>
#include <limits>
#include <utility>

namespace corbayes {

ComponentFilter::ComponentFilter(const ComponentLaw& law, Vector direction, Vector state)
    : law_(law),
      direction_(std::move(direction)),
      state_(std::move(state)),
      log_constant_(t_log_constant(law.df)),
      shocks_(Nodes::LinSpaced(0, kNodes - 1) - 1.5) {
  node_probabilities_ = (-shocks_ - (-shocks_).exp()).exp();
  node_probabilities_ /= node_probabilities_.sum();
  typical_shock_ = node_probabilities_.dot(shocks_.matrix());
  log_probabilities_ = node_probabilities_.array().log();
  across_factors_ = (-law.spread / 2 * shocks_).exp() / std::sqrt(law.df);
  along_factors_ = across_factors_ * (-law.market_spread / 2 * shocks_).exp();
}

Vector ComponentFilter::scales() const {
  return exponentials(law_.level + state_(0) + state_.tail(direction_.size()).array(), 0.5);
}

ComponentFilter::Split ComponentFilter::split(const ObservedDay& day) const {
  Vector direction = day.part(direction_);
  if (direction.norm() == 0) direction.setOnes();
  direction.normalize();
  const Vector along = direction * direction.dot(day.values);
  const Vector own = day.part(scales());
  return {along.cwiseQuotient(own), (day.values - along).cwiseQuotient(own),
          -sum_log(own) - state_(1) / 2};
}

Vector ComponentFilter::components(const Split& day, double shock) const {
  return std::exp(-law_.spread * shock / 2) *
         (day.across + std::exp(-(state_(1) + law_.market_spread * shock) / 2) * day.along);
}

double ComponentFilter::log_density(const Split& day, double& mean_shock) const {
  const auto count = static_cast<double>(day.along.size());
  const Nodes along = along_factors_ * std::exp(-state_(1) / 2);
  // The t kernels are multiplied together at all the nodes at once, until they near an overflow.
  Nodes log_products = Nodes::Zero();
  Nodes products = Nodes::Ones();
  for (Index j = 0; j < day.along.size(); ++j) {
    products *= 1 + (day.across(j) * across_factors_ + day.along(j) * along).square();
    if (j + 1 < day.along.size() && products.maxCoeff() < 1e100) continue;
    if (!products.allFinite()) return -std::numeric_limits<double>::infinity();
    loaded_kernels.logarithms(products.data(), kNodes, products.data());
    log_products += products;
    products.setOnes();
  }
  Nodes terms = log_probabilities_ - (law_.df + 1) / 2 * log_products -
                (count * law_.spread + law_.market_spread) / 2 * shocks_;
  const double peak = terms.maxCoeff();
  terms -= peak;
  loaded_kernels.exponentials(terms.data(), 1, kNodes, terms.data());
  mean_shock = (terms * shocks_).sum() / terms.sum();
  return peak + std::log(terms.sum()) + count * log_constant_ + day.log_jacobian;
}

double ComponentFilter::log_density(const ObservedDay& day) const {
  double mean_shock = 0;
  return day.count() == 0 ? 0 : log_density(split(day), mean_shock);
}

// The gradients are those at the posterior mean of the day's shock, and what that shock explains is
// added back.
double ComponentFilter::observe(const ObservedDay& day) {
  if (day.count() == 0) {
    decay();
    return 0;
  }
  const Split parts = split(day);
  double shock = 0;
  const double result = log_density(parts, shock);
  const Vector x = components(parts, shock);
  const Vector gradients = (law_.df + 1) * x.array() / (law_.df + x.array().square());
  const Vector scores = gradients.cwiseProduct(x).array() - 1;
  const double of_market = gradients.dot(x - std::exp(-law_.spread * shock / 2) * parts.across) - 1;
  decay();
  state_(0) += law_.common.size * (scores.mean() + law_.spread * (shock - typical_shock_));
  state_(1) += law_.market.size * (of_market + law_.market_spread * (shock - typical_shock_));
  for (Index a = 0; a < day.count(); ++a) state_(2 + day.assets[a]) += law_.own.size * scores(a);
  return result;
}

void ComponentFilter::decay() {
  state_(0) *= law_.common.memory;
  state_(1) *= law_.market.memory;
  state_.tail(direction_.size()) *= law_.own.memory;
}

Vector ComponentFilter::draw(Vector& steady, WhitenedScales& drawn, Mixing& mixing,
                             Rng& rng) const {
  const double shock = shocks_(mixing.category(node_probabilities_, rng));
  const double of_day = std::exp(law_.spread * shock / 2);
  const Vector moving = scales();
  steady.resize(direction_.size());
  drawn.sds.resize(direction_.size());
  for (Index j = 0; j < steady.size(); ++j) {
    const double normal = rng.normal();
    const double sd = of_day * mixing.t_scale(law_.df, j, rng);
    steady(j) = normal * sd;
    drawn.sds(j) = moving(j) * sd;
  }
  drawn.stretch = std::expm1((state_(1) + law_.market_spread * shock) / 2);
  const auto stretched = [&](const Vector& v, double state) -> Vector {
    return v +
           std::expm1((state + law_.market_spread * shock) / 2) * direction_.dot(v) * direction_;
  };
  Vector v = stretched(steady.cwiseProduct(moving), state_(1));
  steady = stretched(steady * std::exp(law_.level / 2), 0);
  return v;
}

// With D the components' variances and s the stretch, it is the mean of (I + s m m') D (I + s m
// m').
Matrix ComponentFilter::covariance() const {
  Eigen::Vector3d moments = Eigen::Vector3d::Zero();
  for (int k = 0; k < kNodes; ++k) {
    const double stretch = std::expm1((state_(1) + law_.market_spread * shocks_(k)) / 2);
    moments += node_probabilities_(k) * std::exp(law_.spread * shocks_(k)) *
               Eigen::Vector3d(1, stretch, stretch * stretch);
  }
  const Vector variances = scales().cwiseAbs2() * (law_.df / (law_.df - 2));
  const Vector weighted = variances.cwiseProduct(direction_);
  const Vector half =
      moments(1) * weighted + moments(2) * direction_.dot(weighted) / 2 * direction_;
  Matrix result = half * direction_.transpose() + direction_ * half.transpose();
  result.diagonal() += moments(0) * variances;
  return result;
}

}  // namespace corbayes
