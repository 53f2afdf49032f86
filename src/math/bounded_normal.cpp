#include "math/bounded_normal.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "math/truncated_normal.h"

namespace corbayes {
namespace {

constexpr int kSweeps = 10;

// Rounding may leave `now` just outside its limits, or close them.
double truncated_step(double now, double least, double most, Rng& rng) {
  least = std::min(least, 0.0);
  most = std::max(most, 0.0);
  return now + least < now + most ? truncated_normal(now + least, now + most, rng) - now : 0;
}

}  // namespace

BoundedNormal::BoundedNormal(Matrix covariance, double df)
    : covariance_(std::move(covariance)), df_(df) {
  value = centre = spread = lower_ = upper_ = z_ = u_ = Vector::Zero(covariance_.rows());
}

void BoundedNormal::arrange(ConstVectorRef lower, ConstVectorRef upper) {
  const auto kind = [&](Index j) {
    if (lower(j) == upper(j)) return 0;
    return std::isinf(lower(j)) && std::isinf(upper(j)) ? 2 : 1;
  };
  Indices order;
  for (int wanted = 0; wanted < 3; ++wanted) {
    for (Index j = 0; j < lower.size(); ++j) {
      if (kind(j) == wanted) order.push_back(j);
    }
    if (wanted < 2) (wanted == 0 ? known_ : bounded_) = length(order);
  }
  for (Index k = 0; k < lower.size(); ++k) {
    lower_(k) = lower(order[k]);
    upper_(k) = upper(order[k]);
  }
  if (order == order_) return;
  order_ = order;
  root_.resizeLike(covariance_);
  gather(covariance_, order_, root_);
  if (!factor_upper(root_)) throw SingularMatrix();
  inverse_root_ = root_;
  invert_upper(inverse_root_);
}

void BoundedNormal::draw(ConstVectorRef lower, ConstVectorRef upper, Rng& rng) {
  arrange(lower, upper);
  for (Index k = 0; k < bounded_; ++k) {
    const double mean = root_.col(k).head(k).dot(u_.head(k));
    u_(k) = (lower_(k) - mean) / root_(k, k);
    if (k >= known_) u_(k) = truncated_normal(u_(k), (upper_(k) - mean) / root_(k, k), rng);
    z_(k) = mean + root_(k, k) * u_(k);
  }
  for (int sweep = 0; sweep < kSweeps && bounded_ > known_ + 1; ++sweep) {
    sweep_entries(rng);
    sweep_innovations(rng);
  }
  // Given d entries at the squared distance q, a t vector's weight is chi^2(df + d) / (df + q).
  const double scale = std::isinf(df_)
                           ? 1
                           : std::sqrt((df_ + u_.head(known_).squaredNorm()) /
                                       rng.chi_squared(df_ + static_cast<double>(known_)));
  for (Index k = 0; k < u_.size(); ++k) {
    if (k >= bounded_) u_(k) = scale * rng.normal();
    const Index given = std::min(k + 1, bounded_);
    value(order_[k]) = root_.col(k).head(k + 1).dot(u_.head(k + 1));
    centre(order_[k]) = root_.col(k).head(given).dot(u_.head(given));
    spread(order_[k]) = scale * root_.col(k).segment(given, k + 1 - given).norm();
  }
}

// Each entry given the others, which suits narrow intervals. A step in z_k moves u along row k of
// the inverse of U.
void BoundedNormal::sweep_entries(Rng& rng) {
  for (Index k = known_; k < bounded_; ++k) {
    const auto along = inverse_root_.row(k).segment(k, bounded_ - k).transpose();
    auto moved = u_.segment(k, bounded_ - k);
    const double size = along.norm();
    const double step = truncated_step(along.dot(moved) / size, (lower_(k) - z_(k)) * size,
                                       (upper_(k) - z_(k)) * size, rng) /
                        size;
    moved += step * along;
    z_(k) += step;
  }
}

// Each innovation given the others, which suits strong correlations.
void BoundedNormal::sweep_innovations(Rng& rng) {
  for (Index k = known_; k < bounded_; ++k) {
    double least = -std::numeric_limits<double>::infinity();
    double most = -least;
    for (Index j = k; j < bounded_; ++j) {
      const double slope = root_(k, j);
      if (std::abs(slope) < 1e-200) continue;
      least = std::max(least, ((slope > 0 ? lower_ : upper_)(j)-z_(j)) / slope);
      most = std::min(most, ((slope > 0 ? upper_ : lower_)(j)-z_(j)) / slope);
    }
    const double step = truncated_step(u_(k), least, most, rng);
    u_(k) += step;
    for (Index j = k; j < bounded_; ++j) z_(j) += step * root_(k, j);
  }
}

}  // namespace corbayes
