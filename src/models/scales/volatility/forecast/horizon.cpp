#include "models/scales/volatility/forecast/horizon.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace corbayes {

Vector sum_mean(MeanOutlook means, Index horizon) {
  Vector total = Vector::Zero(means.next.size());
  for (Index day = 0; day < horizon; ++day) {
    total += means.next;
    means.advance(means.next);
  }
  return total;
}

// With lags, a day's mean m has the variance `of_mean`, and the covariance `with_earlier` with the
// sum of the days before it. The next day's mean is linear in m plus the day's error.
Matrix sum_covariance(Outlook outlook, Index horizon) {
  const Index assets = outlook.means.next.size();
  Matrix total = Matrix::Zero(assets, assets);
  Matrix of_mean = total;
  Matrix with_earlier = total;
  for (Index day = 0; day < horizon; ++day) {
    const Matrix of_day = outlook.covariance() + of_mean;
    total += of_day + with_earlier + with_earlier.transpose();
    if (day + 1 == horizon) break;
    outlook.skip(of_mean.diagonal());
    if (!outlook.means.has_lags()) continue;
    with_earlier = crossprod(outlook.means.lags, with_earlier + of_day);
    of_mean = crossprod(outlook.means.lags, product(of_day, outlook.means.lags));
  }
  return total;
}

StressTest::StressTest(const Vector& weights, Indices assets, Vector returns, Index horizon)
    : assets_(std::move(assets)),
      returns_(std::move(returns)),
      exposures_(Matrix::Zero(weights.size(), length(assets_) + 1)) {
  for (Index k = 0; k < length(assets_); ++k) exposures_(assets_[k], k) = 1;
  exposures_.rightCols(1) = weights;
  by_day_.assign(horizon, exposures_);
}

void StressTest::start_from(const Outlook& outlook) {
  start_ = outlook;
  start_.find_roots();
  means_ = crossprod(exposures_, sum_mean(outlook.means, length(by_day_)));
  for (Index day = length(by_day_) - 2; day >= 0 && outlook.means.has_lags(); --day)
    by_day_[day] = exposures_ + product(outlook.means.lags, by_day_[day + 1]);
}

StressTest::Scenario StressTest::draw(Rng& rng) {
  const Index horizon = length(by_day_);
  const Index given = length(assets_);
  Mixing mixing(assets_, 1 / static_cast<double>(horizon * (given + 1)));
  Outlook& outlook = horizon == 1 ? start_ : moving_ = start_;
  Matrix covariance = Matrix::Zero(given + 1, given + 1);
  for (Index day = 0; day < horizon; ++day) {
    outlook.draw(horizon - day - 1, mixing, rng);
    const Matrix loadings = outlook.last_loadings(by_day_[day]);
    covariance += crossprod(loadings, loadings);
  }
  Matrix root = covariance.topLeftCorner(given, given);
  if (!factor_upper(root)) throw SingularMatrix();
  Vector surprises = returns_ - means_.head(given);
  Vector slopes = covariance.col(given).head(given);
  solve_upper_transposed(root, surprises);
  solve_upper_transposed(root, slopes);
  return {mixing.log_weight - surprises.squaredNorm() / 2 - sum_log(root.diagonal()),
          means_(given) + slopes.dot(surprises),
          std::sqrt(std::max(0.0, covariance(given, given) - slopes.squaredNorm()))};
}

}  // namespace corbayes
