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

// Where many lags inform them, eps0 and gamma lie along a ridge. So gamma moves with
// logit(eps0) - gamma log(pivot) held fixed, a shear with a Jacobian of one.
void LagDecay::update(const std::function<double()>& log_likelihood, double pivot, bool dear,
                      Rng& rng) {
  const Index most_widths = dear ? 1 : 16;
  const auto width = [](Rng& source) { return 3 * std::exp(-2 * source.uniform()); };
  double last = std::nan("");
  const auto log_density = [&] {
    last = log_likelihood();
    if (eps0_is_free())
      last +=
          eps0_prior_[0] * log_logistic(logit_eps0_) + eps0_prior_[1] * log_logistic(-logit_eps0_);
    if (gamma_is_free())
      last += gamma_prior_[0] * log_gamma_ - gamma_prior_[1] * std::exp(log_gamma_);
    return last;
  };
  const auto by_eps0 = [&](double x) {
    logit_eps0_ = x;
    return log_density();
  };
  if (eps0_is_free()) slice_step(logit_eps0_, width(rng), by_eps0, rng, most_widths);
  if (!gamma_is_free()) return;
  const double shear = eps0_is_free() ? std::log(pivot) : 0;
  const double start = log_gamma_;
  const double start_eps0 = logit_eps0_;
  const double at_start = last;
  const auto by_gamma = [&](double x) {
    log_gamma_ = x;
    logit_eps0_ = start_eps0 + shear * (std::exp(x) - std::exp(start));
    const bool known = x == start && last == at_start;
    return known ? at_start : log_density();
  };
  slice_step(start, width(rng), by_gamma, rng, most_widths);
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
