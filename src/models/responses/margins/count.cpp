// Poisson and negative binomial margins, whose predictor is the log of the mean.
//
// The negative binomial's dispersion is 1 / size. Its square root has an exponential prior, and the
// log of that is the coordinate.
#include <algorithm>
#include <cmath>
#include <cstdint>
#include <limits>
#include <unordered_map>

#include "math/count_law.h"
#include "models/responses/margins/discrete.h"

namespace corbayes {
namespace {

constexpr double kLargestCount = 1e15;
// It is added to the dispersion, below which the mass would lose its digits.
constexpr double kLeastDispersion = 1e-8;

class CountMargin : public DiscreteMargin {
 public:
  explicit CountMargin(const MarginSpec& spec) : DiscreteMargin(spec, kLargestCount) {
    // Each count is shrunk to their mean, which it keeps, so that a zero has some information too.
    const auto seen = y_.array() >= 0;
    const double mean = (seen.select(y_, 0).sum() + 0.5) / static_cast<double>(seen.count() + 1);
    const double added = std::min(mean, 0.5);
    rough_means_ = seen.select((y_.array() + added) * (mean / (mean + added)), 0);
  }

  double cell_cost() const final { return is_alone_ ? 0.04 : 0.12; }
  Vector predictor_information() const final {
    return rough_means_.array() / (1 + rough_means_.array() / size().value);
  }

 protected:
  struct Size {
    double value, by_coordinate;
  };

 private:
  virtual Size size() const { return {std::numeric_limits<double>::infinity(), 0}; }

  // Many cells have the same count.
  const Eigen::Vector2d& coefficient(double y, double at_size) const {
    if (at_size != known_size_) coefficients_.clear();
    known_size_ = at_size;
    const auto [entry, is_new] = coefficients_.try_emplace(static_cast<std::int64_t>(y));
    if (is_new)
      entry->second << CountLaw::log_coefficient(y, at_size),
          CountLaw::log_coefficient_by_size(y, at_size);
    return entry->second;
  }

  DiscreteCell cell(double y, double predictor, bool tails, double* lower_derivatives,
                    double* upper_derivatives) const final {
    const Size at = size();
    const CountLaw law(predictor, at.value);
    const Eigen::Vector2d& known = coefficient(y, at.value);
    const double log_mass = known(0) + law.log_kernel(y);
    const double by_size = parameters.size() > 0 ? known(1) + law.log_kernel_by_size(y) : 0;
    const CountLaw::Tail tail =
        tails ? law.tail(y, log_mass, by_size) : CountLaw::Tail{false, 0, 0};
    lower_derivatives[0] = -y;
    upper_derivatives[0] = -law.rise(y);
    if (parameters.size() > 0) {
      lower_derivatives[1] =
          at.by_coordinate * (tail.upper ? -tail.by_size - by_size : tail.by_size);
      upper_derivatives[1] =
          at.by_coordinate * (tail.upper ? -tail.by_size : tail.by_size + by_size);
    }
    const double other = tails ? std::max(std::expm1(-log_mass) - tail.ratio, 0.0) : 0;
    return {log_mass, tail.upper ? other : tail.ratio, tail.upper ? tail.ratio : other};
  }

  Vector rough_means_;
  mutable std::unordered_map<std::int64_t, Eigen::Vector2d> coefficients_;
  mutable double known_size_ = 0;
};

class NegativeBinomialMargin final : public CountMargin {
 public:
  explicit NegativeBinomialMargin(const MarginSpec& spec)
      : CountMargin(spec), mean_root_(spec["overdispersion"]) {
    names = {"dispersion"};
    parameters = Vector::Constant(1, 0.25);
  }

  Vector coordinates() const override { return parameters.array().log() / 2; }
  void set_coordinates(ConstVectorRef own) override { parameters(0) = std::exp(2 * own(0)); }

  double log_prior(VectorRef by_own) const override {
    const double relative = std::sqrt(parameters(0)) / mean_root_;
    by_own(0) += 1 - relative;
    return std::log(relative) - relative;
  }

 private:
  Size size() const override {
    const double value = 1 / (parameters(0) + kLeastDispersion);
    return {value, -2 * parameters(0) * value * value};
  }
  Vector prior_information() const override { return Vector::Ones(1); }

  double mean_root_;
};

}  // namespace

std::unique_ptr<ScoredMargin> poisson_margin(const MarginSpec& spec) {
  return std::make_unique<CountMargin>(spec);
}

std::unique_ptr<ScoredMargin> negative_binomial_margin(const MarginSpec& spec) {
  return std::make_unique<NegativeBinomialMargin>(spec);
}

}  // namespace corbayes
