#include "priors/pac/patterns.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "math/slice.h"

// Each law moves a Fisher's z. A uniform correlation gives it the density 1 / cosh(z)^2.
namespace corbayes {
namespace {

constexpr double kImpossible = -std::numeric_limits<double>::infinity();

double fisher_z(double correlation) {
  return std::clamp(std::atanh(correlation), -kLargestFisherZ, kLargestFisherZ);
}

double slice_width(const Scatter& scatter) { return 4 / std::sqrt(scatter.n + 2); }

class ExchangeableLaw final : public PacLaw {
 public:
  double cost(const PacBand& z) const override {
    const auto order = static_cast<double>(z.rows());
    return 2 + order * order * (0.05 + 0.0005 * order);
  }

  // R has the eigenvalue 1 + (p - 1) rho along the constant vector, and 1 - rho across it.
  void update(Lattice& /*lattice*/, const Scatter& scatter, PacBand& z, Rng& rng) override {
    const auto others = static_cast<double>(z.rows() - 1);
    const double along = scatter.sum.sum() / (others + 1);
    const double across = scatter.sum.trace() - along;
    const auto log_density = [&](double value) {
      const double rho = std::tanh(value);
      const double first = 1 + others * rho;
      if (value > kLargestFisherZ || first < 1e-12) return kImpossible;
      const double log_det = std::log(first) + others * std::log1p(-rho);
      return -(scatter.n * log_det + along / first + across / (1 - rho)) / 2 -
             2 * Hyperbolic(value).log_c();
    };
    const double start = log_density(z(0, 0)) > kImpossible ? z(0, 0) : 0;
    fill(slice_step(start, slice_width(scatter), log_density, rng), z);
  }

  void draw(PacBand& z, Rng& rng) override {
    const double least = -1 / static_cast<double>(z.rows() - 1);
    fill(fisher_z(least + (1 - least) * rng.uniform()), z);
  }

 private:
  static void fill(double first, PacBand& z) {
    const double rho = std::tanh(first);
    for_each_pac(z, [&](Index lag, double& value) {
      value = lag == 1 ? first : fisher_z(rho / (1 + static_cast<double>(lag - 1) * rho));
    });
  }
};

// With a the filter of the autoregression of order p - 1, and v = prod (1 - PAC^2) its innovation
// variance, tr(R^-1 S) = a'D a / v. The filter is linear in each PAC, so a site costs O(p^2) and
// an evaluation O(1).
class ToeplitzLaw final : public PacLaw {
 public:
  double cost(const PacBand& z) const override {
    const auto order = static_cast<double>(z.rows());
    return order + order * order * (0.05 + 0.002 * order);
  }

  void update(Lattice& /*lattice*/, const Scatter& scatter, PacBand& z, Rng& rng) override {
    const Matrix products = lagged_products(scatter.sum);
    Vector pacs = z.row(0).array().tanh();
    for (Index lag = 1; lag <= z.cols(); ++lag) {
      pacs(lag - 1) = 1;
      Vector slope = filter(pacs);
      pacs(lag - 1) = 0;
      const Vector base = filter(pacs);
      slope -= base;
      const double variance = (1 - pacs.array().square()).prod();
      const Vector product_with_slope = crossprod(products, slope);
      const double constant = base.dot(crossprod(products, base).col(0));
      const double linear = 2 * base.dot(product_with_slope);
      const double square = slope.dot(product_with_slope);
      const double power = scatter.n * static_cast<double>(z.rows() - lag) - 2;
      const auto log_density = [&](double value) {
        if (std::abs(value) > kLargestFisherZ) return kImpossible;
        const Hyperbolic h(value);
        const double fit = h.c * (constant * h.c + linear * h.s) + square * h.s * h.s;
        return fit < 0 ? kImpossible : power * h.log_c() - fit / (2 * variance);
      };
      const double drawn = slice_step(z(0, lag - 1), slice_width(scatter), log_density, rng);
      z.col(lag - 1).head(z.rows() - lag).setConstant(drawn);
      pacs(lag - 1) = std::tanh(drawn);
    }
  }

  void draw(PacBand& z, Rng& rng) override {
    for (Index lag = 1; lag <= z.cols(); ++lag)
      z.col(lag - 1).head(z.rows() - lag).setConstant(fisher_z(2 * rng.uniform() - 1));
  }

 private:
  // The Durbin-Levinson recursion.
  static Vector filter(const Vector& pacs) {
    Vector now = Vector::Unit(pacs.size() + 1, 0);
    Vector before = now;
    for (Index lag = 1; lag <= pacs.size(); ++lag) {
      before.head(lag) = now.head(lag);
      for (Index i = 1; i <= lag; ++i) now(i) -= pacs(lag - 1) * before(lag - i);
    }
    return now;
  }

  // For i <= j, D_ij sums S_(t, t + j - i) from t = i to p - 1 - j. A reversed range is negative.
  static Matrix lagged_products(const Matrix& sum) {
    const Index order = sum.rows();
    Matrix products(order, order);
    Vector running = Vector::Zero(order + 1);
    for (Index lag = 0; lag < order; ++lag) {
      for (Index t = 0; t + lag < order; ++t) running(t + 1) = running(t) + sum(t, t + lag);
      for (Index i = 0; i + lag < order; ++i)
        products(i, i + lag) = products(i + lag, i) = running(order - i - lag) - running(i);
    }
    return products;
  }
};

class TimedAr1Law final : public PacLaw {
 public:
  explicit TimedAr1Law(Vector gaps) : gaps_(std::move(gaps)) { gaps_.minCoeff(&shortest_); }

  // Each variable is normal about rho^g times the one before, with the variance 1 - rho^(2 g).
  void update(Lattice& /*lattice*/, const Scatter& scatter, PacBand& z, Rng& rng) override {
    const Matrix& sum = scatter.sum;
    const auto log_density = [&](double value) {
      if (value < 0 || value > kLargestFisherZ) return kImpossible;
      const double log_rho = std::log(std::tanh(value));
      double total = -2 * Hyperbolic(value).log_c();
      for (Index i = 0; i < gaps_.size(); ++i) {
        const double slope = std::exp(gaps_(i) * log_rho);
        const double variance = -std::expm1(2 * gaps_(i) * log_rho);
        const double squares = sum(i + 1, i + 1) + slope * (slope * sum(i, i) - 2 * sum(i, i + 1));
        total -= (scatter.n * std::log(variance) + squares / variance) / 2;
      }
      return total;
    };
    fill(slice_step(std::abs(z(shortest_, 0)), slice_width(scatter), log_density, rng), z);
  }

  void draw(PacBand& z, Rng& rng) override { fill(fisher_z(rng.uniform()), z); }

 private:
  void fill(double value, PacBand& z) const {
    for (Index i = 0; i < gaps_.size(); ++i)
      z(i, 0) = i == shortest_ ? value : fisher_z(std::pow(std::tanh(value), gaps_(i)));
  }

  Vector gaps_;
  Index shortest_ = 0;
};

}  // namespace

std::unique_ptr<PacLaw> exchangeable_pac_law() { return std::make_unique<ExchangeableLaw>(); }

std::unique_ptr<PacLaw> toeplitz_pac_law() { return std::make_unique<ToeplitzLaw>(); }

std::unique_ptr<PacLaw> timed_ar1_pac_law(const Vector& gaps) {
  return std::make_unique<TimedAr1Law>(gaps);
}

}  // namespace corbayes
