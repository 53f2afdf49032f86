#include "models/copula/likelihood.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "math/special.h"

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

// Sets the inverse covariance of a pattern's observed variables, and returns its log determinant.
double observed_precision(MatrixReader& reader, const MissingPattern& pattern, Matrix& precision) {
  if (pattern.missing.empty()) {
    precision = reader.precision();
    return reader.log_det_precision();
  }
  precision.resize(length(pattern.observed), length(pattern.observed));
  gather(reader.covariance(), pattern.observed, precision);
  return -invert_or_throw(precision);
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
    Matrix precision;
    const double log_det = observed_precision(reader, pattern, precision);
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

Vector StudentLikelihood::rows(MatrixReader& reader, const Matrix& mean, const Vector& sd,
                               const Vector& df) const {
  Vector result = Vector::Zero(y_.rows());
  const Matrix standardised = (y_ - mean) * sd.cwiseInverse().asDiagonal();
  for (const MissingPattern& pattern : patterns_) {
    if (pattern.observed.empty()) continue;
    Matrix precision;
    const double log_det = observed_precision(reader, pattern, precision);
    const auto count = static_cast<double>(pattern.observed.size());
    const double power = (df(0) + count) / 2;
    const double constant = log_gamma(power) - log_gamma(df(0) / 2) +
                            (log_det - count * std::log(df(0) * kPi)) / 2 -
                            observed_part(sd, pattern).array().log().sum();
    const Matrix part = observed_part(standardised, pattern);
    const Vector squares = product(part, precision).cwiseProduct(part).rowwise().sum();
    for (Index a = 0; a < squares.size(); ++a)
      result(pattern.rows[a]) = constant - power * std::log1p(squares(a) / df(0));
  }
  return result;
}

ProbitLikelihood::ProbitLikelihood(const Matrix& y, Levels levels, Indices points)
    : y_(y),
      levels_(std::move(levels)),
      points_(std::move(points)),
      patterns_(missing_patterns(y)),
      integrator_(y.cols()) {}

// With independent estimates a and b, the log of their mean is low by about half its relative
// variance, which the jackknife puts at log((a + b) / 2) - (log a + log b) / 2.
ProbitLikelihood::Estimate ProbitLikelihood::rows(const Matrix& correlation, const Matrix& mean,
                                                  const Vector& cutpoints, Rng& rng) {
  Matrix all_lower;
  Matrix all_upper;
  levels_.bound(y_, cutpoints, all_lower, all_upper);
  Estimate estimate{Vector::Zero(y_.rows()), Vector::Zero(y_.rows())};
  for (const MissingPattern& pattern : patterns_) {
    Matrix root(length(pattern.observed), length(pattern.observed));
    gather(correlation, pattern.observed, root);
    if (!factor_upper(root)) throw SingularMatrix();
    const Matrix means = observed_part(mean, pattern);
    const Matrix lower = observed_part(all_lower, pattern) - means;
    const Matrix upper = observed_part(all_upper, pattern) - means;
    for (Index a = 0; a < means.rows(); ++a) {
      const Index row = pattern.rows[a];
      const Vector from = lower.row(a);
      const Vector to = upper.row(a);
      const Index points = std::max(points_[row], integrator_.points_needed(root, from, to, rng));
      const double first = integrator_.log_probability(root, from, to, points, rng);
      const double second = integrator_.log_probability(root, from, to, points, rng);
      const double pooled =
          std::max(first, second) + std::log1p(std::expm1(-std::abs(first - second)) / 2);
      estimate.log_probability(row) = pooled;
      estimate.log_bias(row) = pooled - (first + second) / 2;
    }
  }
  return estimate;
}

}  // namespace corbayes
