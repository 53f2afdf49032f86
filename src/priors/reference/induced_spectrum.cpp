#include "priors/reference/induced_spectrum.h"

#include <cmath>

#include "math/slice.h"

namespace corbayes {
namespace {

// The likelihood as a function of a few eigenvalues and eigenvectors, with the rest of K fixed.
class SpectrumLikelihood {
 public:
  SpectrumLikelihood(const Scatter& scatter, const Vector& values, const Matrix& vectors)
      : scatter_(scatter),
        rest_(Matrix::Zero(values.size(), values.size())),
        variances_(Vector::Zero(values.size())),
        image_(values.size()) {
    for (Index j = 0; j < values.size(); ++j) add(values(j), vectors.col(j), 1);
  }

  // Adds an eigenvector's part to the rest, or with a `sign` of -1 takes it out.
  void add(double value, ConstVectorRef vector, double sign) {
    scaled_ = sign * value * vector;
    add_outer_small(scaled_.data(), vector.data(), vector.size(), rest_);
    variances_ += sign / value * vector.cwiseAbs2();
  }

  void prepare() { quadratic_ = rest_.cwiseProduct(scatter_.sum); }

  // Of the rest with these parts, but for the determinant of K.
  double operator()(ConstVectorRef values, ConstMatrixRef vectors) {
    sd_ = variances_;
    for (Index a = 0; a < values.size(); ++a) sd_ += vectors.col(a).cwiseAbs2() / values(a);
    sd_ = sd_.cwiseSqrt();
    double squares = form(quadratic_, sd_);
    for (Index a = 0; a < values.size(); ++a) {
      scaled_ = sd_.cwiseProduct(vectors.col(a));
      squares += values(a) * form(scatter_.sum, scaled_);
    }
    return scatter_.n * sum_log(sd_) - squares / 2;
  }

 private:
  double form(const Matrix& a, const Vector& x) {
    multiply_small(a, x.data(), x.size(), image_.data());
    return x.dot(image_);
  }

  const Scatter& scatter_;
  Matrix rest_, quadratic_;
  Vector variances_, sd_, scaled_, image_;
};

}  // namespace

void update_induced_spectrum(double shape, double rate, const Scatter& scatter, Vector& values,
                             Matrix& vectors, Rng& rng) {
  SpectrumLikelihood likelihood(scatter, values, vectors);
  const double power = scatter.n / 2 + shape;
  for (Index j = 0; j < values.size(); ++j) {
    likelihood.add(values(j), vectors.col(j), -1);
    likelihood.prepare();
    const auto log_density = [&](double log_value) {
      values(j) = std::exp(log_value);
      return power * log_value - rate * values(j) +
             likelihood(values.segment(j, 1), vectors.col(j));
    };
    slice_step(std::log(values(j)), 3 / std::sqrt(power), log_density, rng, 8);
    likelihood.add(values(j), vectors.col(j), 1);
  }

  Matrix turned(values.size(), 2);
  for (Index k = 1; k < values.size(); ++k) {
    for (Index j = 0; j < k; ++j) {
      const Eigen::Vector2d pair(values(j), values(k));
      for (const Index a : {j, k}) likelihood.add(values(a), vectors.col(a), -1);
      likelihood.prepare();
      const auto log_density = [&](double angle) {
        turned.col(0) = std::cos(angle) * vectors.col(j) + std::sin(angle) * vectors.col(k);
        turned.col(1) = std::cos(angle) * vectors.col(k) - std::sin(angle) * vectors.col(j);
        return likelihood(pair, turned);
      };
      const double information = scatter.n * std::pow(pair(0) - pair(1), 2) / pair.prod();
      slice_step(0, 6 / std::sqrt(information + 4), log_density, rng, 1);
      vectors.col(j) = turned.col(0);
      vectors.col(k) = turned.col(1);
      for (const Index a : {j, k}) likelihood.add(values(a), vectors.col(a), 1);
    }
  }
}

}  // namespace corbayes
