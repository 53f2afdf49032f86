#include "math/special.h"

#include <boost/math/special_functions/beta.hpp>
#include <boost/math/special_functions/digamma.hpp>
#include <boost/math/special_functions/erf.hpp>
#include <boost/math/special_functions/gamma.hpp>
#include <cmath>

namespace corbayes {
namespace {

namespace policies = boost::math::policies;
using Quiet = policies::policy<
    policies::promote_double<false>, policies::domain_error<policies::ignore_error>,
    policies::pole_error<policies::ignore_error>, policies::overflow_error<policies::ignore_error>,
    policies::evaluation_error<policies::ignore_error>,
    policies::rounding_error<policies::ignore_error>>;

constexpr double kRootTwo = 1.41421356237309504880;

// log P(T > |x|), where u = log(1 + x^2 / df), from the hypergeometric series of the incomplete
// beta function (DLMF 8.17.8). For tails too small to hold in a double.
double log_far_t_tail(double u, double df) {
  const double y = std::exp(-u);
  double term = 1;
  double series = 1;
  for (int k = 0; term > 1e-17 * series; ++k) {
    term *= y * (df / 2 + 0.5 + k) / (df / 2 + 1 + k);
    series += term;
  }
  return t_log_constant(df) - df * u / 2 + std::log(series * std::sqrt(-std::expm1(-u) / df));
}

// P(Z > z) over the normal density, by Mills' expansion for the far tail.
double mills_ratio(double z) {
  const double v = 1 / (z * z);
  return (1 - v * (1 - 3 * v * (1 - 5 * v * (1 - 7 * v)))) / z;
}

}  // namespace

double log_normal_tail(double z) {
  return z < 35 ? std::log(normal_cdf(-z)) : std::log(mills_ratio(z)) - z * z / 2 - kLogRootTwoPi;
}

double upper_normal_quantile(double log_tail) {
  if (log_tail > -600) return kRootTwo * boost::math::erfc_inv(2 * std::exp(log_tail), Quiet());
  double z = std::sqrt(-2 * log_tail);
  for (int step = 0; step < 5 && std::isfinite(z); ++step) {
    const double mills = mills_ratio(z);
    z += mills * (std::log(mills) - z * z / 2 - kLogRootTwoPi - log_tail);
  }
  return z;
}

double incomplete_gamma(double shape, double x, bool upper) {
  return upper ? boost::math::gamma_q(shape, x, Quiet()) : boost::math::gamma_p(shape, x, Quiet());
}

double incomplete_beta(double a, double b, double x, bool upper) {
  return upper ? boost::math::ibetac(a, b, x, Quiet()) : boost::math::ibeta(a, b, x, Quiet());
}

double digamma(double x) { return boost::math::digamma(x, Quiet()); }

double log_gamma(double x) { return boost::math::lgamma(x, Quiet()); }

double normal_cdf(double x) { return std::erfc(-x / kRootTwo) / 2; }

double normal_quantile(double probability) {
  return -kRootTwo * boost::math::erfc_inv(2 * probability, Quiet());
}

double t_log_constant(double df) {
  return -std::log(boost::math::tgamma_delta_ratio(df / 2, 0.5, Quiet()) * std::sqrt(df * kPi));
}

double t_log_constant_by_df(double df) {
  return (digamma((df + 1) / 2) - digamma(df / 2) - 1 / df) / 2;
}

double t_log_kernel(double x, double df) {
  const double ratio = std::abs(x) / std::sqrt(df);
  return ratio > 1e100 ? 2 * std::log(ratio) : std::log1p(ratio * ratio);
}

double exact_t_score(double x, double df) {
  if (!std::isfinite(x)) return x;
  const double u = t_log_kernel(x, df);
  const double outer = -std::expm1(-u);  // x^2 / (df + x^2)
  if (std::abs(x) < 1) {
    const double central = boost::math::ibeta(0.5, df / 2, outer, Quiet());
    return std::copysign(kRootTwo * boost::math::erf_inv(central, Quiet()), x);
  }
  if (df * u > 1000 || u > 500) {
    return std::copysign(upper_normal_quantile(log_far_t_tail(u, df)), x);
  }
  const double tails = outer < 0.5 ? boost::math::ibetac(0.5, df / 2, outer, Quiet())
                                   : boost::math::ibeta(df / 2, 0.5, std::exp(-u), Quiet());
  return std::copysign(kRootTwo * boost::math::erfc_inv(tails, Quiet()), x);
}

}  // namespace corbayes
