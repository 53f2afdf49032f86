// Proposals in two dimensions that learn their target's moments during warm-up.
#ifndef CORBAYES_MATH_RANDOM_WALK_H_
#define CORBAYES_MATH_RANDOM_WALK_H_

#include <algorithm>
#include <cmath>
#include <string>

#include "math/hamiltonian.h"

namespace corbayes {

class PlaneWalk {
 public:
  using Point = Eigen::Vector2d;

  explicit PlaneWalk(const Point& start) : mean_(start) {}

  const Point& mean() const { return mean_; }

  // 2.4 / sqrt(2) standard deviations is the best step for a normal target.
  Point propose(const Point& from, Rng& rng) const { return from + 1.7 * normal_step(rng); }

  // An independent proposal from a t law about the mean, and its log density up to a constant.
  Point draw(Rng& rng) const {
    const double spread = std::sqrt(kTailDf / rng.chi_squared(kTailDf));
    return mean_ + spread * normal_step(rng);
  }
  double log_density(const Point& point) const {
    const Point gap = point - mean_;
    const double squares = gap(0) * gap(0) / covariance_(0, 0) +
                           std::pow(gap(1) - slope() * gap(0), 2) / residual_variance();
    return -(kTailDf + 2) / 2 * std::log1p(squares / kTailDf);
  }

  void learn(const Point& point, const Phase& phase) {
    if (!phase.adapting()) return;
    const double rate = std::min(0.5, phase.learning_rate());
    const Point gap = point - mean_;
    mean_ += rate * gap;
    covariance_ = (1 - rate) * (covariance_ + rate * gap * gap.transpose());
  }

  void visit(Archive& archive, const std::string& name) {
    archive.field(name + "_mean", mean_);
    archive.field(name + "_covariance", covariance_);
  }

 private:
  static constexpr double kTailDf = 8;

  double slope() const { return covariance_(0, 1) / covariance_(0, 0); }
  double residual_variance() const {
    return std::max(1e-12, covariance_(1, 1) - slope() * covariance_(0, 1));
  }
  Point normal_step(Rng& rng) const {
    const double first = std::sqrt(covariance_(0, 0)) * rng.normal();
    return {first, slope() * first + std::sqrt(residual_variance()) * rng.normal()};
  }

  Point mean_;
  Eigen::Matrix2d covariance_ = 0.01 * Eigen::Matrix2d::Identity();
};

}  // namespace corbayes

#endif  // CORBAYES_MATH_RANDOM_WALK_H_
