#include "models/likelihood.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace corbayes {
namespace {

Matrix observed_part(const Matrix& table, const MissingPattern& pattern) {
  Matrix part(length(pattern.rows), length(pattern.observed));
  for (Index b = 0; b < part.cols(); ++b) {
    for (Index a = 0; a < part.rows(); ++a)
      part(a, b) = table(pattern.rows[a], pattern.observed[b]);
  }
  return part;
}

Vector observed_part(const Vector& by_variable, const MissingPattern& pattern) {
  Vector part(length(pattern.observed));
  for (Index b = 0; b < part.size(); ++b) part(b) = by_variable(pattern.observed[b]);
  return part;
}

}  // namespace

CopulaLikelihood::CopulaLikelihood(const Kernels& kernels, const Matrix& y)
    : patterns_(missing_patterns(y)) {
  for (const MissingPattern& pattern : patterns_) {
    scores_.emplace_back(kernels, observed_part(y, pattern));
  }
}

Vector CopulaLikelihood::rows(MatrixReader& reader, const Matrix& mean, const Vector& sd,
                              const Vector& df) {
  Vector result = Vector::Zero(mean.rows());
  const Vector scale = reader.covariance().diagonal().cwiseSqrt();
  const Vector total_sd = sd.cwiseProduct(scale);
  for (Index g = 0; g < length(patterns_); ++g) {
    const MissingPattern& pattern = patterns_[g];
    if (pattern.observed.empty()) continue;
    Matrix precision(length(pattern.observed), length(pattern.observed));
    double log_det = 0;
    if (pattern.missing.empty()) {
      precision = reader.precision();
      log_det = reader.log_det_precision();
    } else {
      gather(reader.covariance(), pattern.observed, precision);
      log_det = -invert_or_throw(precision);
    }
    const Vector own_scale = observed_part(scale, pattern);
    CopulaScores& scores = scores_[g];
    scores.set_margins(observed_part(mean, pattern), observed_part(total_sd, pattern),
                       observed_part(df, pattern));
    scores.set_precision(own_scale.asDiagonal() * precision * own_scale.asDiagonal());
    const Vector values =
        scores.row_log_densities().array() + (log_det / 2 + own_scale.array().log().sum());
    for (Index a = 0; a < values.size(); ++a) result(pattern.rows[a]) = values(a);
  }
  return result;
}

ProbitLikelihood::ProbitLikelihood(const Matrix& y, Indices points)
    : y_(y), points_(std::move(points)), patterns_(missing_patterns(y)), integrator_(y.cols()) {}

// With independent estimates a and b, the log of their mean is low by about half its relative
// variance, which the jackknife puts at log((a + b) / 2) - (log a + log b) / 2.
ProbitLikelihood::Estimate ProbitLikelihood::rows(const Matrix& correlation, const Matrix& mean,
                                                  Rng& rng) {
  Estimate estimate{Vector::Zero(y_.rows()), Vector::Zero(y_.rows())};
  for (const MissingPattern& pattern : patterns_) {
    Matrix root(length(pattern.observed), length(pattern.observed));
    gather(correlation, pattern.observed, root);
    if (!factor_upper(root)) throw SingularMatrix();
    const Matrix means = observed_part(mean, pattern);
    const Matrix sides = 2 * observed_part(y_, pattern).array() - 1;
    for (Index a = 0; a < means.rows(); ++a) {
      const Index row = pattern.rows[a];
      const auto integrate = [&] {
        return integrator_.log_probability(root, means.row(a), sides.row(a), points_[row], rng);
      };
      const double first = integrate();
      const double second = integrate();
      const double pooled =
          std::max(first, second) + std::log1p(std::expm1(-std::abs(first - second)) / 2);
      estimate.log_probability(row) = pooled;
      estimate.log_bias(row) = pooled - (first + second) / 2;
    }
  }
  return estimate;
}

}  // namespace corbayes
