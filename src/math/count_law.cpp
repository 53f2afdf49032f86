#include "math/count_law.h"

#include <algorithm>
#include <cmath>

#include "math/special.h"

namespace corbayes {
namespace {

// Beyond about this many terms, the incomplete gamma and beta functions are the faster.
constexpr double kMostTerms = 400;
// Above this mass, one less the lower tail has digits enough.
constexpr double kLeastSubtractedLogMass = -14;
// Below this, those functions underflow.
constexpr double kLeastLogMass = -600;
constexpr int kLongestSum = 100000;

}  // namespace

CountLaw::CountLaw(double log_mean, double size)
    : log_mean_(log_mean),
      mean_(std::exp(log_mean)),
      size_(size),
      odds_(mean_ / (mean_ + size)),
      first_rise_(mean_ / (1 + mean_ / size)),
      log_spread_(std::isinf(size) ? 0 : std::log1p(mean_ / size)) {}

double CountLaw::log_coefficient(double y, double size) {
  const double rising =
      std::isinf(size) ? 0 : log_gamma(y + size) - log_gamma(size) - y * std::log(size);
  return rising - log_gamma(y + 1);
}

double CountLaw::log_coefficient_by_size(double y, double size) {
  return std::isinf(size) ? 0 : digamma(y + size) - digamma(size);
}

double CountLaw::log_kernel(double y) const {
  return y * log_mean_ - (std::isinf(size_) ? mean_ : (y + size_) * log_spread_);
}

double CountLaw::log_kernel_by_size(double y) const {
  return (mean_ - y) / (mean_ + size_) - log_spread_;
}

CountLaw::Tail CountLaw::tail(double y, double log_mass, double by_size) const {
  const bool upper = y > mean_;
  const bool few = y <= kMostTerms || 81 * mean_ * (1 + mean_ / size_) <= kMostTerms * kMostTerms;
  if (!std::isfinite(log_mass)) return {false, 0, 0};
  if (y == 0 || (few && (!upper || log_mass > kLeastSubtractedLogMass)))
    return summed(y, false, by_size);
  if (log_mass < kLeastLogMass) return summed(y, upper, by_size);
  const double value = probability(y, upper, size_);
  // A far tail's log is nearly linear in the size. An approximate derivative makes Hamiltonian
  // steps no less exact.
  const double step = 1e-5 * size_;
  const double log_by_size =
      std::isinf(size_) ? 0 : std::log(probability(y, upper, size_ + step) / value) / step;
  const double ratio = value * std::exp(-log_mass);
  return {upper, ratio, ratio * log_by_size};
}

CountLaw::Tail CountLaw::summed(double y, bool upper, double by_size) const {
  const bool dispersed = std::isfinite(size_);
  const double of_mean = 1 / (mean_ + size_);
  const double step = upper ? 1 : -1;
  Tail result{upper, 0, 0};
  double term = 1;
  double k = upper ? y : y - 1;  // The lower of the two counts that a step joins.
  for (int done = 0; done < kLongestSum && k >= 0 && term > 1e-17 * result.ratio; ++done) {
    term *= upper ? rise(k) / (k + 1) : (k + 1) / rise(k);
    if (dispersed) by_size += step * (1 / (k + size_) - of_mean);
    result.ratio += term;
    result.by_size += term * by_size;
    k += step;
  }
  return result;
}

double CountLaw::probability(double y, bool upper, double size) const {
  const double first = upper ? y + 1 : y;
  if (std::isinf(size)) return incomplete_gamma(first, mean_, !upper);
  if (mean_ < size) return incomplete_beta(first, size, mean_ / (mean_ + size), !upper);
  return incomplete_beta(size, first, size / (mean_ + size), upper);
}

}  // namespace corbayes
