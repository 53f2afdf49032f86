#include "models/likelihood/series_filter.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "math/special.h"

namespace corbayes {
namespace {

// Draws a standard normal between two limits, and adds the log of their mass to `log_weight`. The
// interval is mirrored into the lower tail, where its mass keeps its precision.
double draw_between(double lower, double upper, double& log_weight, Rng& rng) {
  if (lower + upper > 0) return -draw_between(-upper, -lower, log_weight, rng);
  const double below = normal_cdf(lower);
  const double mass = normal_cdf(upper) - below;
  log_weight += std::log(std::max(mass, kLeastMass));
  return mass > kLeastMass ? std::clamp(normal_quantile(below + rng.uniform() * mass), lower, upper)
                           : upper;
}

}  // namespace

SeriesFilter::SeriesFilter(Index variables, Index order, Index particles)
    : variables_(variables), past_(Matrix::Zero(particles, variables * order)) {}

// The variables are taken in turn, each given those before it. The exact values come first and the
// missing ones last, which keeps the weights even.
double SeriesFilter::step(const RowLaw& law, const Vector& lower, const Vector& upper, Rng& rng) {
  const auto is_exact = [&](Index j) { return lower(j) == upper(j); };
  const auto is_missing = [&](Index j) { return std::isinf(lower(j)) && std::isinf(upper(j)); };
  Indices sequence(variables_);
  std::iota(sequence.begin(), sequence.end(), 0);
  std::stable_partition(sequence.begin(), sequence.end(), [&](Index j) { return !is_missing(j); });
  std::stable_partition(sequence.begin(), sequence.end(), is_exact);
  Matrix root(variables_, variables_);
  gather(law.covariance, sequence, root);
  if (!factor_upper(root)) throw SingularMatrix();

  Matrix errors = product(past_.leftCols(law.coefficients.cols()), law.coefficients.transpose());
  Vector log_weights = Vector::Zero(past_.rows());
  Vector scores(past_.rows());
  for (Index a = 0; a < variables_; ++a) {
    const Index j = sequence[a];
    const double sd = root(a, a);
    if (is_exact(j)) {
      scores = (lower(j) - errors.col(j).array()) / sd;
      log_weights.array() -= scores.array().square() / 2 + std::log(sd) + kLogRootTwoPi;
    } else if (is_missing(j)) {
      rng.fill_normal(scores);
    } else {
      for (Index k = 0; k < scores.size(); ++k)
        scores(k) = draw_between((lower(j) - errors(k, j)) / sd, (upper(j) - errors(k, j)) / sd,
                                 log_weights(k), rng);
    }
    for (Index b = a; b < variables_; ++b) errors.col(sequence[b]) += root(a, b) * scores;
  }
  const Index older = past_.cols() - variables_;
  past_.rightCols(older) = past_.leftCols(older).eval();
  past_.leftCols(variables_) = errors;
  if (is_missing(sequence[0])) return 0;

  const double largest = log_weights.maxCoeff();
  const Vector weights = (log_weights.array() - largest).exp();
  resample(weights, rng);
  return largest + std::log(weights.mean());
}

// Systematic resampling. The survivors start at a random place, so that the first is a fair draw.
void SeriesFilter::resample(const Vector& weights, Rng& rng) {
  const Index count = past_.rows();
  const Matrix before = past_;
  const Index start = rng.below(count);
  double ahead = rng.uniform() * weights.mean();
  for (Index k = 0, parent = 0; k < count; ++k, ahead += weights.mean()) {
    while (parent + 1 < count && ahead > weights(parent)) ahead -= weights(parent++);
    past_.row((start + k) % count) = before.row(parent);
  }
}

}  // namespace corbayes
