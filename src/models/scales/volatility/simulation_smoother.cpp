#include "models/scales/volatility/simulation_smoother.h"

#include <utility>

namespace corbayes {

GaussianPath::GaussianPath(Index days)
    : weight(days), linear(days), variance_(days), inverse_sd_(days), centre_(days) {}

void GaussianPath::condition(const Autoregression& law, const Vector& path, Index first,
                             Index count) {
  first_ = first;
  count_ = count;
  coupling_ = law.tau * law.phi;
  const Index last = first + count - 1;
  const Index final_day = weight.size() - 1;
  // A day's precision is a continued fraction, and so the ratio of two successive terms of a linear
  // recurrence. Those follow each other with no division to wait for.
  constexpr double kLargestTerm = 1e100;
  double earlier = 0;
  double term = 1;
  double variance = 0;
  double centre = first > 0 ? path(first - 1) : 0;
  const double coupling = coupling_;
  const double tau = law.tau;
  const double of_next_day = coupling * law.phi;
  const double* const weights = weight.data();
  const double* const linears = linear.data();
  double* const variances = variance_.data();
  double* const centres = centre_.data();
  for (Index t = first; t <= last; ++t) {
    const double own = tau + (t < final_day ? of_next_day : 0) + weights[t];
    earlier = std::exchange(term, own * term - coupling * coupling * earlier);
    variances[t] = variance = earlier / term;
    centres[t] = centre = variance * linears[t] + variance * coupling * centre;
    if (term < kLargestTerm && term > 1 / kLargestTerm) continue;
    earlier = variance;
    term = 1;
  }
  if (last < final_day) centre_(last) += coupling_ * variance * path(last + 1);
  loaded_kernels.inverse_roots(variances + first, count, inverse_sd_.data() + first);
}

void GaussianPath::from_noise(const Vector& noise, Vector& path) const {
  const double coupling = coupling_;
  double next = 0;
  for (Index t = first_ + count_ - 1; t >= first_; --t) {
    const double own = centre_(t) + variance_(t) * inverse_sd_(t) * noise(t);
    path(t) = next = own + coupling * variance_(t) * next;
  }
}

void GaussianPath::to_noise(const Vector& path, Vector& noise) const {
  double next = 0;
  for (Index t = first_ + count_ - 1; t >= first_; --t) {
    noise(t) = (path(t) - centre_(t) - coupling_ * variance_(t) * next) * inverse_sd_(t);
    next = path(t);
  }
}

double GaussianPath::log_jacobian() const { return -sum_log(inverse_sd_.segment(first_, count_)); }

}  // namespace corbayes
