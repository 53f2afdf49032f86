#include <algorithm>
#include <cmath>
#include <utility>

#include "geweke/laws.h"

namespace corbayes::geweke {
namespace {

class MixedLaw final : public DataLaw {
 public:
  MixedLaw(Matrix x, Matrix z, Indices unit)
      : x_(std::move(x)),
        z_(std::move(z)),
        unit_(std::move(unit)),
        units_(1 + *std::max_element(unit_.begin(), unit_.end())) {}

  Matrix simulate(JointDraw& joint, Rng& rng) const override {
    const Draw& draw = joint.parts.at(0);
    const Matrix effects = normal_rows(units_, joint.parts.at(1).covariance(), rng);
    joint.state["effects1_effects"] = as_field(effects);
    Matrix y = mean(draw, effects);
    for (Index i = 0; i < y.rows(); ++i) y(i) += draw.sd(0) * rng.normal();
    return y;
  }

  void measure(const JointDraw& joint, const Matrix& y, Statistics& statistics) const override {
    const Draw& draw = joint.parts.at(0);
    for (const double coefficient : draw.values("coef")) {
      statistics["coef"].add(coefficient - 0.3);
      statistics["coef_square"].add(std::pow(coefficient - 0.3, 2) - 0.25);
    }
    statistics["sigma"].add(centred_half_t(draw.sd(0)));
    for (const double sd : joint.parts.at(1).values("sd")) {
      statistics["sd"].add(centred_half_t(sd));
      statistics["sd_square"].add(std::pow(centred_half_t(sd), 2) - 1.0 / 12);
    }
    const Matrix effects = field_matrix(joint.state, "effects1_effects", units_, z_.cols());
    statistics["effects"].add(mean_squares(effects, joint.parts.at(1).covariance()).mean() - 1);
    statistics["pair_fit"].add(pair_fit(draw, joint.parts.at(1).covariance(), y));
    const Matrix errors = (y - mean(draw, effects)) / draw.sd(0);
    statistics["fit"].add(errors.squaredNorm() / static_cast<double>(y.rows()) - 1);
  }

 private:
  // With the effects integrated out, the rows of a unit have the covariance Z S Z' + sigma^2 I.
  // Whitened by that, two rows have the same sign half the time. This weighs the excess by the
  // correlation that the off-diagonal entries of S give the two.
  double pair_fit(const Draw& draw, Matrix effects, const Matrix& y) const {
    Matrix covariance = product(product(z_, effects), z_.transpose());
    effects.diagonal().setZero();
    const Matrix from_pairs = product(product(z_, effects), z_.transpose());
    for (Index j = 0; j < y.rows(); ++j) {
      for (Index i = 0; i < y.rows(); ++i) covariance(i, j) *= unit_[i] == unit_[j] ? 1 : 0;
      covariance(j, j) += std::pow(draw.sd(0), 2);
    }
    const Vector sd = covariance.diagonal().cwiseSqrt();
    if (!factor_upper(covariance)) throw SingularMatrix();
    Vector whitened = y - mean(draw, Matrix::Zero(units_, z_.cols()));
    solve_upper_transposed(covariance, whitened);
    double total = 0;
    for (Index j = 0; j < y.rows(); ++j) {
      for (Index i = 0; i < j; ++i) {
        if (unit_[i] != unit_[j]) continue;
        total += std::copysign(1.0, whitened(i) * whitened(j)) * from_pairs(i, j) / (sd(i) * sd(j));
      }
    }
    return total;
  }

  // `effects` has a row for each unit.
  Matrix mean(const Draw& draw, const Matrix& effects) const {
    Matrix result = Matrix::Zero(x_.rows(), 1);
    for (Index i = 0; i < x_.rows(); ++i) {
      for (Index k = 0; k < x_.cols(); ++k) result(i) += x_(i, k) * draw.value("coef", k);
      for (Index k = 0; k < z_.cols(); ++k) result(i) += z_(i, k) * effects(unit_[i], k);
    }
    return result;
  }

  Matrix x_, z_;
  Indices unit_;
  Index units_;
};

}  // namespace

std::unique_ptr<DataLaw> mixed_law(const Matrix& x, const Matrix& z, const Indices& unit) {
  return std::make_unique<MixedLaw>(x, z, unit);
}

}  // namespace corbayes::geweke
