#include "priors/pac/lag_decay.h"

#include <algorithm>
#include <utility>

#include "math/slice.h"

namespace corbayes {
namespace {

constexpr Index kMostExpensiveLevels = 4;

double log_logistic(double x) { return std::min(x, 0.0) - std::log1p(std::exp(-std::abs(x))); }

bool is_free(const std::vector<double>& prior) { return prior.size() == 2; }

double mean_logit(const std::vector<double>& prior) {
  return std::log(prior[0]) - std::log(is_free(prior) ? prior[1] : 1 - prior[0]);
}

double logit_log_density(const std::vector<double>& prior, double logit) {
  return is_free(prior) ? prior[0] * log_logistic(logit) + prior[1] * log_logistic(-logit) : 0;
}

double draw_logit(const std::vector<double>& prior, Rng& rng) {
  const double first = rng.log_gamma_variate(prior[0]);
  return first - rng.log_gamma_variate(prior[1]);
}

}  // namespace

// A free parameter starts at its prior mean.
LagDecay::LagDecay(DecayPrior prior)
    : prior_(std::move(prior)),
      logit_eps0_(Vector::Constant(prior_.levels, mean_logit(prior_.eps0))),
      logit_share_(prior_.share.empty() ? 0 : mean_logit(prior_.share)),
      log_gamma_(std::log(prior_.gamma[0] / (is_free(prior_.gamma) ? prior_.gamma[1] : 1))) {}

double LagDecay::log_at(Index lag) const {
  const Index capped = std::min(lag, prior_.cap);
  const double decay =
      capped == 1 ? 0 : std::exp(log_gamma_) * std::log(static_cast<double>(capped));
  const double logit = logit_eps0_(std::min(lag, prior_.levels) - 1);
  if (prior_.share.empty()) return log_logistic(logit) - decay;
  return std::min(0.0,
                  std::log(std::exp(log_logistic(logit)) +
                           std::exp(log_logistic(-logit) + log_logistic(logit_share_) - decay)));
}

double LagDecay::log_prior() const {
  double total = logit_log_density(prior_.share, logit_share_);
  for (Index level = 0; level < prior_.levels; ++level)
    total += logit_log_density(prior_.eps0, logit_eps0_(level));
  if (is_free(prior_.gamma))
    total += prior_.gamma[0] * log_gamma_ - prior_.gamma[1] * std::exp(log_gamma_);
  return total;
}

// Where many lags inform them, eps0 and gamma lie along a ridge. So gamma moves with
// logit(eps0) - gamma log(pivot) held fixed, a shear with a Jacobian of one.
void LagDecay::update(const std::function<double()>& log_likelihood, double pivot, bool expensive,
                      Rng& rng) {
  double last = std::nan("");
  // `set` places the parameters. At the start of a step they are as the last one left them.
  const auto step = [&](double start, const std::function<void(double)>& set) {
    const double at_start = last;
    const auto log_density = [&](double x) {
      set(x);
      if (!(x == start && last == at_start)) last = log_likelihood() + log_prior();
      return last;
    };
    slice_step(start, 3 * std::exp(-2 * rng.uniform()), log_density, rng, expensive ? 1 : 16);
  };

  const bool some = expensive && prior_.levels > kMostExpensiveLevels;
  for (Index turn = 0; is_free(prior_.eps0) && turn < (some ? kMostExpensiveLevels : prior_.levels);
       ++turn) {
    double& logit = logit_eps0_(some ? rng.below(prior_.levels) : turn);
    step(logit, [&](double x) { logit = x; });
  }
  if (is_free(prior_.share)) step(logit_share_, [&](double x) { logit_share_ = x; });
  if (!is_free(prior_.gamma)) return;
  const bool shears = is_free(prior_.eps0) && prior_.share.empty();
  const double shear = shears ? std::log(std::min(pivot, static_cast<double>(prior_.cap))) : 0;
  const double start = log_gamma_;
  const double start_eps0 = logit_eps0_(0);
  step(start, [&](double x) {
    log_gamma_ = x;
    logit_eps0_(0) = start_eps0 + shear * (std::exp(x) - std::exp(start));
  });
}

void LagDecay::draw(Rng& rng) {
  for (Index level = 0; is_free(prior_.eps0) && level < prior_.levels; ++level)
    logit_eps0_(level) = draw_logit(prior_.eps0, rng);
  if (is_free(prior_.share)) logit_share_ = draw_logit(prior_.share, rng);
  if (is_free(prior_.gamma))
    log_gamma_ = rng.log_gamma_variate(prior_.gamma[0]) - std::log(prior_.gamma[1]);
}

void LagDecay::record(Trace& trace) const {
  for (Index level = 0; level < prior_.levels; ++level)
    trace.append("eps0", std::exp(log_logistic(logit_eps0_(level))));
  if (!prior_.share.empty())
    trace.append("eps1", std::exp(log_logistic(-logit_eps0_(0)) + log_logistic(logit_share_)));
  if (prior_.levels == 1) trace.append("gamma", std::exp(log_gamma_));
}

void LagDecay::visit(Archive& archive) {
  if (is_free(prior_.eps0)) archive.field("logit_eps0", logit_eps0_);
  if (is_free(prior_.share)) archive.field("logit_share", logit_share_);
  if (is_free(prior_.gamma)) archive.field("log_gamma", log_gamma_);
}

}  // namespace corbayes
