// The probit margin of a binary or ordinal outcome. Level k, counted from zero, has the predictor
// plus the score between boundaries k and k + 1. Boundary 1 is zero. The later ones are zero-mean
// normals, kept in order, and their coordinates are the logs of the gaps.
#include <algorithm>
#include <cmath>
#include <limits>

#include "math/special.h"
#include "models/copula/margins/discrete.h"

namespace corbayes {
namespace {

class OrdinalMargin final : public DiscreteMargin {
 public:
  explicit OrdinalMargin(const MarginSpec& spec)
      : DiscreteMargin(spec.y, spec["levels"] - 1), precision_(spec["precision"]) {
    const Index free = Archive::as_count("levels", spec["levels"], 2, 100000) - 2;
    names.assign(free, "cutpoint");
    parameters.resize(free);
    const auto quantile = [&](Index k) {
      const auto below = static_cast<double>((spec.y.array() < static_cast<double>(k)).count() + k);
      return normal_quantile(below / static_cast<double>((spec.y.array() >= 0).count() + free + 2));
    };
    for (Index k = 0; k < free; ++k) parameters(k) = quantile(k + 2) - quantile(1);
  }

  bool parameters_locate() const override { return true; }
  int cycles() const override { return 6; }

  Vector coordinates() const override {
    Vector own(parameters.size());
    for (Index k = 0; k < own.size(); ++k) own(k) = std::log(gap(k));
    return own;
  }

  void set_coordinates(ConstVectorRef own) override {
    for (Index k = 0; k < own.size(); ++k) parameters(k) = boundary(k + 1) + std::exp(own(k));
  }

  double log_prior(VectorRef by_own) const override {
    for (Index k = 0; k < by_own.size(); ++k)
      by_own(k) += 1 - precision_ * gap(k) * parameters.tail(by_own.size() - k).sum();
    return coordinates().sum() - precision_ * parameters.squaredNorm() / 2;
  }

 private:
  double boundary(Index k) const {
    if (k < 2) return k == 1 ? 0 : -std::numeric_limits<double>::infinity();
    return k - 2 < parameters.size() ? parameters(k - 2) : std::numeric_limits<double>::infinity();
  }
  double gap(Index k) const { return boundary(k + 2) - boundary(k + 1); }

  Eigen::Vector2d interval(double y, double predictor,
                           const DiscreteCell* /*known*/) const override {
    return {boundary(static_cast<Index>(y)) - predictor,
            boundary(static_cast<Index>(y) + 1) - predictor};
  }

  DiscreteCell cell(double y, double predictor, double* lower_slopes,
                    double* upper_slopes) const override {
    const Eigen::Vector2d ends = interval(y, predictor, nullptr);
    const auto tail = [](double z) { return std::isinf(z) ? 0 : normal_cdf(-std::abs(z)); };
    const double lower = tail(ends(0));
    const double upper = tail(ends(1));
    const double mass = ends(0) < 0 && ends(1) >= 0 ? 1 - lower - upper : std::abs(upper - lower);
    set_slopes(static_cast<Index>(y), ends(0), mass, lower_slopes);
    set_slopes(static_cast<Index>(y) + 1, ends(1), mass, upper_slopes);
    return {std::log(mass), (ends(0) < 0 ? lower : 1 - lower) / mass,
            (ends(1) >= 0 ? upper : 1 - upper) / mass};
  }

  // Of the distribution function at boundary k, whose score is z.
  void set_slopes(Index k, double z, double mass, double* slopes) const {
    if (std::isinf(z)) return;
    const double density = std::exp(-z * z / 2 - kLogRootTwoPi) / mass;
    slopes[0] = -density;
    for (Index before = 0; before < k - 1; ++before) slopes[before + 1] = density * gap(before);
  }

  Vector prior_information() const override { return Vector::Ones(parameters.size()); }

  double precision_;
};

}  // namespace

std::unique_ptr<Margin> ordinal_margin(const MarginSpec& spec) {
  return std::make_unique<OrdinalMargin>(spec);
}

}  // namespace corbayes
