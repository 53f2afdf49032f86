#include "models/scales/volatility/forecast/latent_density.h"

#include <algorithm>
#include <cmath>

namespace corbayes {
namespace {

constexpr int kMostModeSteps = 200;
constexpr int kMostNodes = 2000;
constexpr int kAntitheticPairs = 16;

// The integrand is smooth and log-concave, so the trapezoid rule about its mode converges
// geometrically.
LatentDensity over_common(double squares, double count, const SphericalLaw& law, double sd) {
  const auto log_integrand = [&](double x) {
    return law.log_density(squares * std::exp(-x)) - (count + x / (sd * sd)) * x / 2;
  };
  double mode = std::max(0.0, std::log(squares / count));
  double curvature = 0;
  for (int step = 0; step < kMostModeSteps; ++step) {
    const double scaled = squares * std::exp(-mode);
    const double weighted_square = law.weight(scaled) * scaled / 2;
    curvature = weighted_square + 1 / (sd * sd);
    const double change = (weighted_square - count / 2 - mode / (sd * sd)) / curvature;
    mode += std::max(change, -1.0);
    if (std::abs(change) < 1e-6) break;
  }
  const double spacing = std::min(0.5, 0.6 / std::sqrt(curvature));
  const double peak = log_integrand(mode);
  double total = 1;
  for (int node = 1; node <= kMostNodes; ++node) {
    const double terms = std::exp(log_integrand(mode + node * spacing) - peak) +
                         std::exp(log_integrand(mode - node * spacing) - peak);
    total += terms;
    if (terms < 1e-10) break;
  }
  return {peak + std::log(total * spacing / sd) - kLogRootTwoPi, mode};
}

// In terms of the sums s = x + h, which are normal with the precision `prior`.
class SumsPosterior {
 public:
  SumsPosterior(const Vector& y, const Matrix& precision, const SphericalLaw& law,
                const Matrix& prior)
      : y_(y), precision_(precision), law_(law), prior_(prior), z_(y), precision_z_(y), held_(y) {}

  // Leaves out the constants of both matrices.
  double log_density(const Vector& sums) {
    z_ = y_.array() * (sums.array() * -0.5).exp();
    multiply_small(precision_, z_.data(), z_.size(), precision_z_.data());
    multiply_small(prior_, sums.data(), sums.size(), held_.data());
    return law_.log_density(z_.dot(precision_z_)) - (sums.sum() + sums.dot(held_)) / 2;
  }

  // Newton's method, with a positive definite stand-in for the curvature. Leaves its root.
  Vector find_mode(Matrix& root) {
    Vector sums = Vector::Zero(y_.size());
    double height = log_density(sums);
    for (int iteration = 0; iteration < kMostModeSteps; ++iteration) {
      const double weight = law_.weight(z_.dot(precision_z_));
      const Vector shares = weight * z_.cwiseProduct(precision_z_);
      Vector step = (shares.array() - 1) / 2 - held_.array();  // The gradient, at first.
      root = prior_ + weight / 4 * z_.asDiagonal() * precision_ * z_.asDiagonal();
      root.diagonal() += shares.cwiseMax(0) / 4;
      if (!factor_upper(root)) throw SingularMatrix();
      solve_upper_transposed(root, step);
      if (step.squaredNorm() < 1e-3) break;
      solve_upper(root, step);
      double next = log_density(sums + step);
      for (int halving = 0; halving < 30 && !(next > height); ++halving)
        next = log_density(sums + (step /= 2));
      sums += step;
      height = next;
    }
    return sums;
  }

 private:
  const Vector& y_;
  const Matrix& precision_;
  const SphericalLaw& law_;
  const Matrix& prior_;
  Vector z_, precision_z_, held_;
};

LatentDensity over_all(const Vector& y, const Matrix& precision, const SphericalLaw& law,
                       double common_sd, const Vector& own_sds, Rng& rng) {
  Matrix prior = Matrix::Constant(y.size(), y.size(), common_sd * common_sd);
  prior.diagonal() += own_sds.cwiseAbs2();
  const double log_det_prior = invert_or_throw(prior);
  SumsPosterior posterior(y, precision, law, prior);
  Matrix root;
  const Vector mode = posterior.find_mode(root);
  Eigen::Array<double, 2 * kAntitheticPairs, 1> log_weights;
  Vector noise(y.size());
  for (int pair = 0; pair < kAntitheticPairs; ++pair) {
    rng.fill_normal(noise);
    const double half_squares = noise.squaredNorm() / 2;
    solve_upper(root, noise);
    log_weights(pair) = posterior.log_density(mode + noise) + half_squares;
    log_weights(kAntitheticPairs + pair) = posterior.log_density(mode - noise) + half_squares;
  }
  const double peak = log_weights.maxCoeff();
  return {peak + std::log((log_weights - peak).exp().mean()) - sum_log(root.diagonal()) -
              log_det_prior / 2,
          common_sd * common_sd * product(prior, mode).sum()};
}

}  // namespace

LatentDensity latent_density(const Vector& y, const Matrix& scale, double df, double common_sd,
                             const Vector& own_sds, Rng& rng) {
  Matrix precision = scale;
  const double log_det = invert_or_throw(precision);
  const SphericalLaw law(df, y.size());
  const double squares = std::max(0.0, y.dot(product(precision, y).col(0)));
  LatentDensity result{law.log_density(squares), 0};
  if (own_sds.maxCoeff() > 0) {
    result = over_all(y, precision, law, common_sd, own_sds, rng);
  } else if (common_sd > 0) {
    result = over_common(squares, static_cast<double>(y.size()), law, common_sd);
  }
  result.log_density -= log_det / 2;
  return result;
}

}  // namespace corbayes
