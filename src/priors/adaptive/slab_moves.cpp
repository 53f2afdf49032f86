// The moves of a slab's hyperparameters.
#include <algorithm>
#include <cmath>
#include <limits>

#include "priors/adaptive/slab.h"

namespace corbayes {
namespace {

constexpr double kFewValues = 20;
// The standard deviation of a typical value over its mean, in the middle of the prior.
constexpr double kUsualRelativeSd = 0.35;

// Reflects x into an interval, which keeps a random walk symmetric.
double reflected(double x, double least, double most) {
  return least + std::abs(std::remainder(x - least, 2 * (most - least)));
}

}  // namespace

// Many values pin the hyperparameters, which then follow them in small steps. Overrelaxation
// doubles those, but needs a conditional law that is near a normal one.
void Slab::update_parameters(ConstVectorRef values, Rng& rng) {
  const auto count = static_cast<double>(values.size());
  const double normality = count / (count + kFewValues);
  if (rng.uniform() < std::min(normality, 0.9)) {
    overrelax_parameters(values, 1 + 0.9 * normality * normality, rng);
  } else {
    walk_parameters(values, rng);
  }
}

// A share or the separation may be pinned down or all but free, so their steps have random lengths.
void Slab::walk_parameters(ConstVectorRef values, Rng& rng) {
  double current = log_density(values) + log_prior();
  const auto propose = [&](double Parameters::*parameter, double value) {
    const Parameters old = parameters_;
    parameters_.*parameter = value;
    set(parameters_);
    const double proposed = log_density(values) + log_prior();
    if (proposed - current + rng.exponential() > 0) {
      current = proposed;
    } else {
      set(old);
    }
  };
  const double error = 1 / std::sqrt(static_cast<double>(values.size()) + 2);
  const auto walk = [&](double Parameters::*parameter, double least, double most, double longest) {
    const double length = longest * std::pow(error, rng.uniform());
    propose(parameter, reflected(parameters_.*parameter + length * rng.normal(), least, most));
  };
  for (int turn = 0; turn < 2 && prior_.scale_shapes; ++turn)
    propose(&Parameters::scale, scale() * std::exp(error * rng.normal()));
  walk(&Parameters::separation, prior_.least_separation, prior_.most_separation,
       (prior_.most_separation - prior_.least_separation) / 2);
  if (prior_.learns_signs) walk(&Parameters::positive_share, 0, 1, 0.5);
  walk(&Parameters::strong_share, 0, 1, 0.2);
  if (prior_.has_outliers) walk(&Parameters::outlying_share, 0, 1, 0.06);
}

std::vector<Slab::Coordinate> Slab::coordinates() const {
  std::vector<Coordinate> free{
      {&Parameters::separation, prior_.least_separation, prior_.most_separation},
      {&Parameters::strong_share, 0, 1}};
  if (prior_.scale_shapes) free.push_back({&Parameters::scale, 0, prior_.most_scale});
  if (prior_.learns_signs) free.push_back({&Parameters::positive_share, 0, 1});
  if (prior_.has_outliers) free.push_back({&Parameters::outlying_share, 0, 1});
  return free;
}

// Returns the log prior density of the logits. That of log_prior() is of the scale's logarithm.
double Slab::set_logits(const std::vector<Coordinate>& free, const Vector& logits) {
  double log_jacobian = 0;
  for (Index k = 0; k < logits.size(); ++k) {
    const double share = 1 / (1 + std::exp(-logits(k)));
    parameters_.*free[k].parameter = free[k].least + (free[k].most - free[k].least) * share;
    log_jacobian += std::log(share * (1 - share));
  }
  set(parameters_);
  return log_prior() + log_jacobian - std::log(scale());
}

// The log density at some logits, the Cholesky factor U of its information, and U'^-1 times its
// gradient.
struct Slab::LocalFit {
  double log_density;
  Matrix root;
  Vector drift;
};

// The information is the sum of the squared scores of the values, plus about a logit's prior's.
// Finite differences serve, as a proposal need only be a function of the position.
Slab::LocalFit Slab::fit_at(const std::vector<Coordinate>& free, const Vector& logits,
                            ConstVectorRef values) {
  constexpr double kDifference = 1e-5;
  const double prior = set_logits(free, logits);
  const std::array<Component, kComponents> before = components_;
  const Matrix terms = weighted_densities(values);
  const Vector at = summed_densities(terms);
  const Vector reciprocals = at.cwiseInverse();
  // A value's score is the mean over its components of the change in their log densities, each of
  // which is a quadratic in the value.
  Matrix powers(values.size(), 3 * kComponents);
  for (Index c = 0; c < kComponents; ++c) {
    powers.col(3 * c) = terms.col(c).cwiseProduct(reciprocals);
    powers.col(3 * c + 1) = powers.col(3 * c).cwiseProduct(values);
    powers.col(3 * c + 2) = powers.col(3 * c + 1).cwiseProduct(values);
  }
  Matrix changes(3 * kComponents, logits.size());
  Vector gradient(logits.size());
  for (Index k = 0; k < logits.size(); ++k) {
    gradient(k) = set_logits(free, logits + kDifference * Vector::Unit(logits.size(), k)) - prior;
    for (Index c = 0; c < kComponents; ++c) {
      const Component& old = before[c];
      const Component& now = components_[c];
      const double of_weight = old.weight > 0 ? now.weight / old.weight - 1 : 0;
      changes.col(k).segment<3>(3 * c) << of_weight + now.log_constant - old.log_constant,
          now.linear - old.linear, (old.precision - now.precision) / 2;
    }
  }
  const Matrix scores = product(powers, changes / kDifference);
  LocalFit fit{prior + sum_log(at), crossprod(scores, scores),
               gradient / kDifference + scores.colwise().sum().transpose()};
  fit.root.diagonal().array() += 1;
  if (!factor_upper(fit.root)) fit.log_density = -std::numeric_limits<double>::infinity();
  solve_upper_transposed(fit.root, fit.drift);
  return fit;
}

// The proposal is `length` times Newton's step, with the noise that would keep a normal law. A
// length near two all but mirrors the position about the mode (Adler 1981).
void Slab::overrelax_parameters(ConstVectorRef values, double length, Rng& rng) {
  const Parameters old = parameters_;
  const std::vector<Coordinate> free = coordinates();
  Vector logits(free.size());
  for (Index k = 0; k < logits.size(); ++k) {
    const double value = old.*free[k].parameter;
    logits(k) = std::log((value - free[k].least) / (free[k].most - value));
  }
  const double noise_variance = length * (2 - length);
  const auto log_proposal = [&](const LocalFit& from, const Vector& step) {
    const Vector noise = product(from.root, step) - length * from.drift;
    return sum_log(from.root.diagonal()) - noise.squaredNorm() / (2 * noise_variance);
  };
  const LocalFit here = fit_at(free, logits, values);
  Vector step(logits.size());
  rng.fill_normal(step);
  step = length * here.drift + std::sqrt(noise_variance) * step;
  solve_upper(here.root, step);
  const LocalFit there = fit_at(free, logits + step, values);
  const double log_ratio =
      there.log_density - here.log_density + log_proposal(there, -step) - log_proposal(here, step);
  if (std::isfinite(log_ratio) && log_ratio + rng.exponential() > 0) {
    set_logits(free, logits + step);
  } else {
    set(old);
  }
}

// The step is symmetric in the separation and the log of the scale. A typical value's density
// cancels its Jacobian, and the other values stay as they are.
double Slab::propose_separation(Vector& values, double information, Rng& rng) {
  constexpr double kNoMove = -std::numeric_limits<double>::infinity();
  const double mean = parameters_.separation * scale();
  // The likelihood's information about the log of the typical values' spread, for each of them.
  const double of_spread = information * std::pow(kUsualRelativeSd * mean, 2);
  if (of_spread > 2) return kNoMove;
  const double step_sd = 2 * kUsualRelativeSd * kUsualRelativeSd /
                         std::sqrt(16 + of_spread * static_cast<double>(values.size()));
  const Slab old = *this;
  Parameters proposed = parameters_;
  proposed.separation = reflected(proposed.separation + step_sd * rng.normal(),
                                  prior_.least_separation, prior_.most_separation);
  proposed.scale = mean / proposed.separation;
  if (!prior_.scale_shapes || proposed.scale >= prior_.most_scale) return kNoMove;
  set(proposed);
  const double stretch = std::sqrt(old.components_[0].precision / components_[0].precision);
  double log_ratio = log_prior() - old.log_prior();
  for (Index k = 0; k < values.size(); ++k) {
    const Component& component = old.draw_component(values(k), rng);
    const Index number = &component - old.components_.data();
    if (number < kTypicalComponents) {
      const double centre = component.linear / component.precision;
      values(k) = centre + stretch * (values(k) - centre);
    } else {
      log_ratio += components_[number].log_density(values(k)) - component.log_density(values(k));
    }
  }
  return log_ratio;
}

}  // namespace corbayes
