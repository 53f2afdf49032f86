#include "priors/pac/lag_decay.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "math/slice.h"

namespace corbayes {
namespace {

double log_logistic(double x) { return std::min(x, 0.0) - std::log1p(std::exp(-std::abs(x))); }

}  // namespace

// A free parameter starts at its prior mean.
LagDecay::LagDecay(std::vector<double> eps0, std::vector<double> gamma)
    : eps0_prior_(std::move(eps0)),
      gamma_prior_(std::move(gamma)),
      logit_eps0_(std::log(eps0_prior_[0]) -
                  std::log(eps0_is_free() ? eps0_prior_[1] : 1 - eps0_prior_[0])),
      log_gamma_(std::log(gamma_prior_[0] / (gamma_is_free() ? gamma_prior_[1] : 1))) {}

double LagDecay::log_at(Index lag) const {
  const double decay = lag == 1 ? 0 : std::exp(log_gamma_) * std::log(static_cast<double>(lag));
  return log_logistic(logit_eps0_) - decay;
}

void LagDecay::update(const std::function<double()>& log_likelihood, Rng& rng) {
  const auto eps0_density = [&](double x) {
    logit_eps0_ = x;
    return eps0_prior_[0] * log_logistic(x) + eps0_prior_[1] * log_logistic(-x) + log_likelihood();
  };
  const auto gamma_density = [&](double x) {
    log_gamma_ = x;
    return gamma_prior_[0] * x - gamma_prior_[1] * std::exp(x) + log_likelihood();
  };
  if (eps0_is_free()) slice_step(logit_eps0_, 2, eps0_density, rng);
  if (gamma_is_free()) slice_step(log_gamma_, 1, gamma_density, rng);
}

void LagDecay::draw(Rng& rng) {
  if (eps0_is_free()) {
    logit_eps0_ = rng.log_gamma_variate(eps0_prior_[0]);
    logit_eps0_ -= rng.log_gamma_variate(eps0_prior_[1]);
  }
  if (gamma_is_free())
    log_gamma_ = rng.log_gamma_variate(gamma_prior_[0]) - std::log(gamma_prior_[1]);
}

void LagDecay::record(Trace& trace) const {
  trace.append("eps0", std::exp(log_logistic(logit_eps0_)));
  trace.append("gamma", std::exp(log_gamma_));
}

void LagDecay::visit(Archive& archive) {
  if (eps0_is_free()) archive.field("logit_eps0", logit_eps0_);
  if (gamma_is_free()) archive.field("log_gamma", log_gamma_);
}

}  // namespace corbayes
