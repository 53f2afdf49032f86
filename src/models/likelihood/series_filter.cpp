#include "models/likelihood/series_filter.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "math/special.h"
#include "math/truncated_normal.h"

namespace corbayes {
namespace {

// The mass of the standard normal between two limits. They are mirrored into the upper tail, where
// it keeps its precision.
double mass_between(double lower, double upper) {
  if (lower + upper < 0) return mass_between(-upper, -lower);
  const auto tail = [](double z) { return std::isinf(z) ? 0 : std::erfc(z / std::sqrt(2.0)) / 2; };
  return std::max(tail(lower) - tail(upper), kLeastMass);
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
      for (Index k = 0; k < scores.size(); ++k) {
        const double from = (lower(j) - errors(k, j)) / sd;
        const double to = (upper(j) - errors(k, j)) / sd;
        log_weights(k) += std::log(mass_between(from, to));
        scores(k) = from < to ? truncated_normal(from, to, rng) : from;
      }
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
