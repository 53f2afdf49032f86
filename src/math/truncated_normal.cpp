#include "math/truncated_normal.h"

#include <algorithm>
#include <cmath>

namespace corbayes {
namespace {

double by_normal(double lower, double upper, Rng& rng) {
  while (true) {
    const double x = lower >= 0 ? std::abs(rng.normal()) : rng.normal();
    if (x >= lower && x <= upper) return x;
  }
}

double by_uniform(double lower, double upper, Rng& rng) {
  const double mode = std::max(lower, 0.0);
  while (true) {
    const double x = lower + (upper - lower) * rng.uniform();
    const double drop = (x - mode) * (x + mode) / 2;
    const double u = rng.uniform();
    if (u <= 1 - drop || u <= std::exp(-drop)) return x;
  }
}

double by_exponential(double lower, double upper, Rng& rng) {
  const double scale = 2 / (lower + std::sqrt(lower * lower + 4));  // The best rate's inverse.
  while (true) {
    const double excess = rng.exponential();
    const double x = lower + scale * excess;
    const double miss = scale * (excess - 1);  // x less the rate.
    if (x <= upper && miss * miss <= 2 * rng.exponential()) return x;
  }
}

}  // namespace

// Each sampler is used where it accepts at least a third of its proposals.
double truncated_normal(double lower, double upper, Rng& rng) {
  if (!(lower <= upper && lower < 1e100 && upper > -1e100)) throw SingularMatrix();
  if (upper < 0) return -truncated_normal(-upper, -lower, rng);
  const double width = upper - lower;
  if (lower < 0.4)
    return width < 1.5 ? by_uniform(lower, upper, rng) : by_normal(lower, upper, rng);
  return width * (lower + 0.6) < 1.5 ? by_uniform(lower, upper, rng)
                                     : by_exponential(lower, upper, rng);
}

}  // namespace corbayes
