#include "models/scales/volatility/forecast/mixing.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace corbayes {
namespace {

// The heavier law of a chi-squared variate halves it from one to so many times, each as likely.
constexpr int kChiSquareHalvings = 8;
// That of a normal variate is shifted by this.
constexpr double kNormalShift = 2.5;

}  // namespace

Mixing::Mixing(Indices stressed, double chance) : stressed_(std::move(stressed)), chance_(chance) {}

bool Mixing::is_stressed(Index asset) const {
  return chance_ > 0 && (asset == kShared ||
                         std::find(stressed_.begin(), stressed_.end(), asset) != stressed_.end());
}

void Mixing::weigh(double ratio) { log_weight -= std::log(1 - chance_ + chance_ * ratio); }

// A chi-squared variate over c has the density of one times c^(df / 2) exp(-(c - 1) x / 2).
double Mixing::t_scale(double df, Index asset, Rng& rng) {
  double square = rng.chi_squared(df);
  if (is_stressed(asset)) {
    if (rng.uniform() < chance_)
      square = std::ldexp(square, -1 - static_cast<int>(rng.below(kChiSquareHalvings)));
    double ratio = 0;
    for (int halvings = 1; halvings <= kChiSquareHalvings; ++halvings) {
      const double divisor = std::ldexp(1, halvings);
      ratio += std::exp((df * std::log(divisor) - (divisor - 1) * square) / 2) / kChiSquareHalvings;
    }
    weigh(ratio);
  }
  return std::sqrt(df / square);
}

double Mixing::normal(Index asset, Rng& rng) {
  double value = rng.normal();
  if (is_stressed(asset)) {
    if (rng.uniform() < chance_) value += kNormalShift;
    weigh(std::exp(kNormalShift * (value - kNormalShift / 2)));
  }
  return value;
}

// The heavier law is uniform.
Index Mixing::category(const Vector& probabilities, Rng& rng) {
  const Index count = probabilities.size();
  Index chosen = 0;
  if (is_stressed(kShared) && rng.uniform() < chance_) {
    chosen = rng.below(count);
  } else {
    double left = rng.uniform();
    while (chosen + 1 < count && (left -= probabilities(chosen)) > 0) ++chosen;
  }
  if (is_stressed(kShared)) weigh(1 / (static_cast<double>(count) * probabilities(chosen)));
  return chosen;
}

}  // namespace corbayes
