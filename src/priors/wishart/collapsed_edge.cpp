#include "priors/wishart/collapsed_edge.h"

#include <cmath>
#include <limits>

#include "math/special.h"

namespace corbayes {
namespace {

constexpr double kSingular = std::numeric_limits<double>::quiet_NaN();

}  // namespace

// With A the scale of (j, k) given their common neighbours N, c its correlation and
// m = delta + |N|, the ratio is
// 2 sqrt(pi) Gamma((m + 1) / 2) / Gamma(m / 2) (A_jj A_kk)^(-1/2) (1 - c^2)^(-(m + 1) / 2).
double IntegralRatio::log_ratio(Index j, Index k, const Indices& common, bool present) {
  const Eigen::Matrix2d pair = conditional_scale(j, k, common, present);
  const double size = std::sqrt(pair(0, 0)) * std::sqrt(pair(1, 1));
  const double correlation = pair(0, 1) / size;
  const double m = law_.delta + static_cast<double>(common.size());
  return std::log(2 * std::sqrt(kPi) / size) + log_gamma((m + 1) / 2) - log_gamma(m / 2) -
         (m + 1) / 2 * std::log1p(-correlation * correlation);
}

Eigen::Matrix2d IntegralRatio::conditional_scale(Index j, Index k, const Indices& common,
                                                 bool present) {
  const Index q = length(common);
  if (present && q >= kLeastCachedNeighbours) {
    const auto found = inverses_.find(j, k, common, [this](const Indices& members) {
      Matrix inverse(length(members), length(members));
      gather(law_.scale, members, inverse);
      if (std::isnan(invert_positive_definite(inverse))) inverse.setConstant(kSingular);
      return inverse;
    });
    return conditional_pair(found.value, found.j, found.k);
  }
  members_ = common;
  members_.push_back(j);
  members_.push_back(k);
  Eigen::Map<Matrix> root(block_.data(), q + 2, q + 2);
  gather(law_.scale, members_, root);
  if (!factor_upper(root)) return Eigen::Matrix2d::Constant(kSingular);
  const Eigen::Matrix2d corner = root.bottomRightCorner<2, 2>();
  return corner.transpose() * corner;
}

}  // namespace corbayes
