#include "models/scales/volatility/simulation_smoother.h"

namespace corbayes {

GaussianPath::GaussianPath(Index days)
    : weight(days), linear(days), variance_(days), sd_(days), centre_(days) {}

void GaussianPath::condition(const Autoregression& law, const Vector& path, Index first,
                             Index count) {
  first_ = first;
  count_ = count;
  coupling_ = law.tau * law.phi;
  const Index last = first + count - 1;
  const Index final_day = weight.size() - 1;
  double variance = 0;
  double centre = first > 0 ? path(first - 1) : 0;
  for (Index t = first; t <= last; ++t) {
    const double prior = law.tau + (t < final_day ? coupling_ * law.phi : 0);
    variance_(t) = variance = 1 / (prior + weight(t) - coupling_ * coupling_ * variance);
    centre_(t) = centre = variance * (linear(t) + coupling_ * centre);
  }
  if (last < final_day) centre_(last) += coupling_ * variance * path(last + 1);
  sd_.segment(first, count) = variance_.segment(first, count).cwiseSqrt();
}

void GaussianPath::from_noise(const Vector& noise, Vector& path) const {
  double next = 0;
  for (Index t = first_ + count_ - 1; t >= first_; --t) {
    path(t) = next = centre_(t) + sd_(t) * noise(t) + coupling_ * variance_(t) * next;
  }
}

void GaussianPath::to_noise(const Vector& path, Vector& noise) const {
  double next = 0;
  for (Index t = first_ + count_ - 1; t >= first_; --t) {
    noise(t) = (path(t) - centre_(t) - coupling_ * variance_(t) * next) / sd_(t);
    next = path(t);
  }
}

double GaussianPath::log_jacobian() const { return sum_log(sd_.segment(first_, count_)); }

}  // namespace corbayes
