#include "models/scales/tails.h"

#include <cmath>
#include <limits>

#include "math/slice.h"
#include "math/special.h"

namespace corbayes {

Tails::Tails(const DfPrior& prior, Index order, Rng& rng)
    : df(prior.least * std::pow(prior.most / prior.least, rng.uniform())),
      prior_(prior),
      order_(static_cast<double>(order)) {}

double Tails::log_likelihood(double at_df, double size) {
  terms_ = 1 + squares.array() * (size / at_df);
  return count() * (log_gamma((at_df + order_) / 2) - log_gamma(at_df / 2) +
                    order_ / 2 * std::log(size / at_df)) -
         (at_df + order_) / 2 * sum_log(terms_);
}

void Tails::update_df(Rng& rng) {
  const auto log_density = [&](double log_df) {
    const double value = std::exp(log_df);
    if (value < prior_.least * (1 - 1e-12) || value > prior_.most * (1 + 1e-12))
      return -std::numeric_limits<double>::infinity();
    return log_df + log_likelihood(value, 1);
  };
  if (prior_.least < prior_.most)
    df = std::exp(slice_step(std::log(df), 8 / std::sqrt(count() + 16), log_density, rng));
}

double draw_size(const SizeLaw& law, const std::vector<Tails*>& tails, Rng& rng) {
  const auto log_density = [&](double log_size) {
    double total = law.shape * log_size - law.rate * std::exp(log_size);
    for (Tails* own : tails) total += own->log_likelihood(own->df, std::exp(log_size));
    return total;
  };
  double information = law.shape;
  for (const Tails* own : tails) information += own->count();
  const double size = std::exp(slice_step(0, 3 / std::sqrt(information), log_density, rng));
  for (Tails* own : tails) own->squares *= size;
  return size;
}

}  // namespace corbayes
