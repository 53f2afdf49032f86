#include "priors/adaptive/slab.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "math/special.h"

namespace corbayes {
namespace {

// The share of strong values is Beta(1, kStrongShape), and likewise that of outlying ones.
constexpr double kStrongShape = 19;
constexpr double kOutlyingShape = 99;
constexpr double kOutlyingSd = 0.5;
// This floor keeps a product of densities from underflow, and is far below any that matters.
constexpr double kLeastDensity = 1e-200;

Slab::Component normal_component(double weight, double mean, double sd) {
  const double precision = 1 / (sd * sd);
  return {weight, precision, precision * mean,
          -std::log(sd) - kLogRootTwoPi - precision * mean * mean / 2};
}

}  // namespace

Slab::Slab(const SlabHyperprior& prior) : prior_(prior) {
  const auto& shapes = prior.scale_shapes;
  set({prior.most_scale * (shapes ? shapes->front() / (shapes->front() + shapes->back()) : 1),
       (prior.least_separation + prior.most_separation) / 2, 0.5, 1 / (1 + kStrongShape),
       prior.has_outliers ? 1 / (1 + kOutlyingShape) : 0});
}

void Slab::set(const Parameters& parameters) {
  parameters_ = parameters;
  const double scale = parameters.scale;
  const double mean = parameters.separation * scale;
  const double sd = std::sqrt(scale * scale - mean * mean);
  const double positive = (1 - parameters.outlying_share) * parameters.positive_share;
  const double negative = (1 - parameters.outlying_share) * (1 - parameters.positive_share);
  const double strong = parameters.strong_share;
  components_ = {normal_component(positive * (1 - strong), mean, sd),
                 normal_component(negative * (1 - strong), -mean, sd),
                 normal_component(positive * strong, 2 * scale, scale),
                 normal_component(negative * strong, -2 * scale, scale),
                 normal_component(parameters.outlying_share, 0, kOutlyingSd)};
}

void Slab::set_scale(double scale) {
  parameters_.scale = scale;
  set(parameters_);
}

Slab Slab::times(double factor) const {
  Slab result = *this;
  const double log_factor = std::log(factor);
  for (Component& component : result.components_) {
    component.precision /= factor * factor;
    component.linear /= factor;
    component.log_constant -= log_factor;
  }
  return result;
}

double Slab::log_scale_prior() const {
  if (!prior_.scale_shapes) return 0;
  const double share = scale() / prior_.most_scale;
  if (share >= 1) return -std::numeric_limits<double>::infinity();
  return prior_.scale_shapes->front() * std::log(share) +
         (prior_.scale_shapes->back() - 1) * std::log1p(-share);
}

double Slab::log_prior() const {
  return log_scale_prior() + (kStrongShape - 1) * std::log1p(-parameters_.strong_share) +
         (kOutlyingShape - 1) * std::log1p(-parameters_.outlying_share);
}

double Slab::log_density(ConstVectorRef values) const {
  return sum_log(summed_densities(weighted_densities(values)));
}

Matrix Slab::weighted_densities(ConstVectorRef values) const {
  Matrix terms(values.size(), kComponents);
  const auto x = values.array();
  for (int c = 0; c < kComponents; ++c) {
    const Component& own = components_[c];
    terms.col(c) = own.log_constant + x * (own.linear - own.precision / 2 * x);
  }
  loaded_kernels.exponentials(terms.data(), 1, terms.size(), terms.data());
  for (int c = 0; c < kComponents; ++c) terms.col(c) *= components_[c].weight;
  return terms;
}

Vector Slab::summed_densities(const Matrix& terms) {
  Vector total = Vector::Constant(terms.rows(), kLeastDensity);
  for (int c = 0; c < kComponents; ++c) total += terms.col(c);
  return total;
}

double Slab::log_density(double value) const {
  double density = kLeastDensity;
  for (const Component& component : components_)
    density += component.weight * std::exp(component.log_density(value));
  return std::log(density);
}

double Slab::draw_value(Rng& rng) const {
  const Component& component = draw_component(rng);
  return component.linear / component.precision + rng.normal() / std::sqrt(component.precision);
}

const Slab::Component& Slab::draw_component(Rng& rng) const {
  const double uniform = rng.uniform();
  double below = 0;
  int chosen = 0;
  for (int c = 0; c + 1 < kComponents; ++c) {
    below += components_[c].weight;
    chosen += static_cast<int>(uniform > below);
  }
  return components_[chosen];
}

const Slab::Component& Slab::draw_component(double value, Rng& rng) const {
  std::array<double, kComponents> cumulative{};
  for (int c = 0; c < kComponents; ++c) cumulative[c] = components_[c].log_density(value);
  loaded_kernels.exponentials(cumulative.data(), 1, kComponents, cumulative.data());
  double total = 0;
  for (int c = 0; c < kComponents; ++c) {
    total += components_[c].weight * cumulative[c];
    cumulative[c] = total;
  }
  const double point = total * rng.uniform();
  int chosen = 0;
  for (int c = 0; c + 1 < kComponents; ++c) chosen += static_cast<int>(point > cumulative[c]);
  return components_[chosen];
}

Slab::Evidence Slab::evidence(double linear, double precision) const {
  std::array<double, kComponents> variances{};
  std::array<double, kComponents> exponents{};
  for (int c = 0; c < kComponents; ++c) {
    const double combined = linear + components_[c].linear;
    variances[c] = 1 / (precision + components_[c].precision);
    exponents[c] = components_[c].log_constant + combined * combined * variances[c] / 2;
  }
  const double peak = *std::max_element(exponents.begin(), exponents.end());
  Evidence found{{}, 0, peak + kLogRootTwoPi};
  for (int c = 0; c < kComponents; ++c) {
    found.parts[c] =
        components_[c].weight * std::sqrt(variances[c]) * std::exp(exponents[c] - peak);
    found.total += found.parts[c];
  }
  return found;
}

double Slab::log_evidence(double linear, double precision) const {
  const Evidence found = evidence(linear, precision);
  return found.log_factor + std::log(found.total);
}

const Slab::Component& Slab::draw_component(double linear, double precision, Rng& rng) const {
  const Evidence found = evidence(linear, precision);
  double rest = found.total * rng.uniform();
  int chosen = 0;
  for (; chosen + 1 < kComponents && rest > found.parts[chosen]; ++chosen)
    rest -= found.parts[chosen];
  return components_[chosen];
}

void Slab::draw_parameters(Rng& rng) {
  Parameters drawn{prior_.most_scale, 0, 0.5, 0, 0};
  if (prior_.scale_shapes) {
    const double first = rng.chi_squared(2 * prior_.scale_shapes->front());
    drawn.scale *= first / (first + rng.chi_squared(2 * prior_.scale_shapes->back()));
  }
  drawn.separation =
      prior_.least_separation + (prior_.most_separation - prior_.least_separation) * rng.uniform();
  if (prior_.learns_signs) drawn.positive_share = rng.uniform();
  drawn.strong_share = -std::expm1(-rng.exponential() / kStrongShape);
  if (prior_.has_outliers) drawn.outlying_share = -std::expm1(-rng.exponential() / kOutlyingShape);
  set(drawn);
}

void Slab::visit(Archive& archive) {
  archive.field("scale", parameters_.scale);
  archive.field("separation", parameters_.separation);
  archive.field("positive_share", parameters_.positive_share);
  archive.field("strong_share", parameters_.strong_share);
  archive.field("outlying_share", parameters_.outlying_share);
  set(parameters_);
}

}  // namespace corbayes
