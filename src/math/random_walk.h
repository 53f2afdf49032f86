// A random-walk proposal in two dimensions that learns its target's moments during warm-up.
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
  Point propose(const Point& from, Rng& rng) const {
    const double slope = covariance_(0, 1) / covariance_(0, 0);
    const double rest = std::max(0.0, covariance_(1, 1) - slope * covariance_(0, 1));
    const double first = std::sqrt(covariance_(0, 0)) * rng.normal();
    return from + 1.7 * Point(first, slope * first + std::sqrt(rest) * rng.normal());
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
  Point mean_;
  Eigen::Matrix2d covariance_ = 0.01 * Eigen::Matrix2d::Identity();
};

}  // namespace corbayes

#endif  // CORBAYES_MATH_RANDOM_WALK_H_
