#include "math/random.h"

#include <boost/random/exponential_distribution.hpp>
#include <boost/random/gamma_distribution.hpp>
#include <boost/random/normal_distribution.hpp>
#include <boost/random/seed_seq.hpp>
#include <cmath>
#include <locale>
#include <sstream>

namespace corbayes {

Rng::Rng(std::uint32_t seed, std::uint32_t stream) {
  boost::random::seed_seq sequence{seed, stream};
  engine_.seed(sequence);
}

Index Rng::choose(ConstVectorRef log_weights) {
  Index chosen = 0;
  const double peak = log_weights.maxCoeff(&chosen);
  double total = 0;
  for (Index i = 0; i < log_weights.size(); ++i) {
    const double weight = std::exp(log_weights(i) - peak);
    total += weight;
    if (uniform() * total < weight) chosen = i;
  }
  return chosen;
}

void Rng::check_flag() const {
  if (cancelled_->load(std::memory_order_relaxed)) throw Cancelled();
}

double Rng::normal() {
  stop_if_cancelled();
  return boost::random::normal_distribution<double>()(engine_);
}

void Rng::fill_normal(VectorRef out) {
  for (Index i = 0; i < out.size(); ++i) out(i) = normal();
}

void Rng::fill_normal(const Kernels& kernels, VectorRef out) {
  if (out.size() < kBatchPoints) return fill_normal(out);
  kernels.normal_variates(bits(), out.size(), out.data());
}

// The method of Marsaglia and Tsang (2000), which needs a shape of at least one.
double Rng::chi_squared(double df) {
  const double shape = df / 2;
  if (!(shape > 0)) throw SingularMatrix();
  if (!(shape > 1 && shape < 1e12))
    return boost::random::gamma_distribution<double>(shape, 2)(engine_);
  const double centre = shape - 1.0 / 3;
  const double spread = 1 / std::sqrt(9 * centre);
  while (true) {
    const double x = normal();
    const double root = 1 + spread * x;
    if (root <= 0) continue;
    const double cube = root * root * root;
    const double u = uniform();
    if (u < 1 - 0.0331 * x * x * x * x ||
        std::log(u) < x * x / 2 + centre * (1 - cube + std::log(cube)))
      return 2 * centre * cube;
  }
}

double Rng::exponential() { return boost::random::exponential_distribution<double>()(engine_); }

// Beyond 1e12 the variate is normal to working precision, and rejection would lose its digits.
double Rng::log_gamma_variate(double shape) {
  if (shape > 1e12) return std::log(shape) + normal() / std::sqrt(shape);
  const double larger = std::log(chi_squared(2 * shape + 2) / 2);
  return larger - exponential() / shape;
}

std::string Rng::save() const {
  std::ostringstream text;
  text.imbue(std::locale::classic());
  text << engine_ << ' ';
  return text.str();
}

void Rng::load(const std::string& text) {
  std::istringstream source(text + '.');  // Boost reads past the last number.
  source.imbue(std::locale::classic());
  source >> engine_;
  if (source.fail()) throw std::invalid_argument("the saved random stream is damaged");
}

}  // namespace corbayes
