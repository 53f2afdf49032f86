#include "models/scales/volatility/path_likelihood.h"

#include <cmath>

namespace corbayes {
namespace {

constexpr double kDecay = 0.9;

// Each day's sum over all days, with weights that fall by kDecay a day.
Vector smoothed(const Vector& values) {
  Vector sums = values;
  for (Index t = 1; t < sums.size(); ++t) sums(t) += kDecay * sums(t - 1);
  double later = 0;
  for (Index t = sums.size() - 2; t >= 0; --t) sums(t) += later = kDecay * (later + values(t + 1));
  return sums;
}

}  // namespace

double PathLikelihood::on_day(Index t, double x) const {
  const double root = std::exp(-x / 2);
  const double square = squares(t) * root * root;
  if (std::isfinite(df)) return -(counts(t) * x + (df + counts(t)) * std::log1p(square / df)) / 2;
  return -(counts(t) * x + square) / 2 - (cross.size() > 0 ? cross(t) * root : 0);
}

double PathLikelihood::on_days(const Vector& path, Index first, Index count) const {
  const auto part = [&](const Vector& values) { return values.segment(first, count).array(); };
  const double linear = (part(counts) * part(path)).sum();
  work.resize(path.size());
  auto terms = work.head(count).array();
  loaded_kernels.exponentials(path.data() + first, cross.size() > 0 ? -0.5 : -1, count,
                              work.data());
  if (cross.size() > 0)
    return -(linear + (terms * (part(squares) * terms + 2 * part(cross))).sum()) / 2;
  if (!std::isfinite(df)) return -(linear + (part(squares) * terms).sum()) / 2;
  // Every day with returns has the same count.
  terms = 1 + part(squares) * terms * (1 / df);
  return -(linear + (df + part(counts).maxCoeff()) * sum_log(work.head(count))) / 2;
}

// Many normal returns fix their day's volatility. Otherwise the guess is the best constant for the
// days around, at which r = exp(-x / 2) solves m = q r^2 + b r.
void PathLikelihood::guess(Vector& path, GaussianPath& gaussian) const {
  if (cross.size() == 0 && !std::isfinite(df)) {
    path = logarithms(squares.array().max(1e-300) / counts.array().max(1.0));
    path = (squares.array() > 0).select(path, 0);
    gaussian.weight = counts / 2;
    gaussian.linear = gaussian.weight.cwiseProduct(path);
    return;
  }
  const Eigen::ArrayXd m = smoothed(counts).array() + 1e-3;
  const Eigen::ArrayXd q = smoothed(squares).array() + 1e-3;
  Eigen::ArrayXd b = Eigen::ArrayXd::Zero(m.size());
  if (cross.size() > 0) b = smoothed(cross);
  path = -2 * logarithms((((b * b + 4 * q * m).sqrt() - b) / (2 * q)).max(1e-100));
  expand(path, gaussian);
}

void PathLikelihood::expand(const Vector& path, GaussianPath& gaussian) const {
  const auto half_counts = counts.array() / 2;
  if (cross.size() > 0) {
    const Eigen::ArrayXd root = exponentials(path, -0.5);
    const Eigen::ArrayXd own = squares.array() * root * root / 2;
    const Eigen::ArrayXd shared = cross.array() * root / 2;
    gaussian.weight = (own + shared / 2).max(own / 4);
    gaussian.linear = own + shared - half_counts;
  } else if (std::isfinite(df)) {
    const Eigen::ArrayXd scaled = squares.array() * exponentials(path, -1).array();
    const Eigen::ArrayXd share = scaled / (df + scaled);
    gaussian.weight = (df / 2 + half_counts) * share * (1 - share).max(0.1);
    gaussian.linear = (df / 2 + half_counts) * share - half_counts;
  } else {
    gaussian.weight = squares.array() * exponentials(path, -1).array() / 2;
    gaussian.linear = gaussian.weight.array() - half_counts;
  }
  gaussian.linear += gaussian.weight.cwiseProduct(path);
}

}  // namespace corbayes
