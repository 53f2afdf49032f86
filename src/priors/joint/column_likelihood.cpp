#include "priors/joint/column_likelihood.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "math/slice.h"

namespace corbayes {
namespace {

// The column moves with c = T_j^2 / v held, the inverse of the variance of j. In those coordinates
// the determinant is constant, and the prior of T_j^2 = c v has the Jacobian v. That leaves
//
//   shape log v - (S_jj / 2 + rate) c v + sqrt(c) sum u_i T_i S_ij.
class LikelihoodWithScales final : public ColumnLikelihood {
 public:
  LikelihoodWithScales(double shape, Vector rates) : shape_(shape), rates_(std::move(rates)) {
    scales.setOnes(rates_.size());
  }

 private:
  NormalForm begin_column(double inflation) override {
    root_complement_ = scales(j_) / std::sqrt(inflation);
    form_.weight = (scatter_->sum(j_, j_) + 2 * rates_(j_)) * root_complement_ * root_complement_;
    form_.linear = root_complement_ * scales.cwiseProduct(scatter_->sum.col(j_));
    form_.linear(j_) = 0;
    return form_;
  }

  double evaluate(const Vector& u, const Vector& w, Vector& gradient) override {
    const double inflation = 1 + u.dot(w);
    gradient = form_.linear + (2 * shape_ / inflation - form_.weight) * w;
    return shape_ * std::log(inflation) - form_.weight * inflation / 2 + u.dot(form_.linear);
  }

  void follow_inflation(double inflation) override {
    scales(j_) = root_complement_ * std::sqrt(inflation);
  }

  // A slice step for each log T_j given C.
  void update_scales(Rng& rng) override {
    const Matrix& sum = scatter_->sum;
    const double count = scatter_->n + 2 * shape_;
    for (Index j = 0; j < scales.size(); ++j) {
      const double cross = partials_->col(j).cwiseProduct(sum.col(j)).dot(scales);
      const double square = sum(j, j) / 2 + rates_(j);
      const auto log_density = [&](double log_scale) {
        const double scale = std::exp(log_scale);
        return count * log_scale - scale * (square * scale - cross);
      };
      scales(j) = std::exp(slice_step(std::log(scales(j)), 2 / std::sqrt(count), log_density, rng));
    }
  }

  double shape_;
  Vector rates_;
  double root_complement_ = 1;
  NormalForm form_{};
};

// Scale j to a variance of one. The others then have the variances s^2 = diag(W) + w^2, and the log
// likelihood is
//
//   n sum log s - (s'(C o S) s - 2 sum u_i s_i S_ij + v S_jj) / 2,
//
// over the other variables.
class LikelihoodOfCorrelations final : public ColumnLikelihood {
 public:
  explicit LikelihoodOfCorrelations(Index order) : by_sd_(order) { scales.setOnes(order); }

 private:
  // For the normal form, s is guessed from the sample correlations with j.
  NormalForm begin_column(double /*inflation*/) override {
    const Matrix& sum = scatter_->sum;
    quadratic_ = -partials_->cwiseProduct(sum);
    quadratic_.diagonal() = sum.diagonal();
    quadratic_.row(j_).setZero();
    quadratic_.col(j_).setZero();
    cross_ = sum.col(j_);
    cross_(j_) = 0;
    variances_ = inverse_.diagonal();
    variances_(j_) = 1;
    const auto squared_cors =
        cross_.array().square() / ((sum.diagonal().array() + 1) * (sum(j_, j_) + 1));
    return {sum(j_, j_), cross_.array() * (variances_.array() / (1 - squared_cors)).sqrt()};
  }

  double evaluate(const Vector& u, const Vector& w, Vector& gradient) override {
    const double n = scatter_->n;
    const double own = scatter_->sum(j_, j_);
    sd_ = (variances_ + w.cwiseAbs2()).cwiseSqrt();
    multiply_small(quadratic_, sd_.data(), u.size(), by_sd_.data());
    const double value = n * sum_log(sd_) - sd_.dot(by_sd_) / 2 + u.dot(sd_.cwiseProduct(cross_)) -
                         own * u.dot(w) / 2;
    by_sd_ =
        (n / sd_.array() - by_sd_.array() + u.array() * cross_.array()) * w.array() / sd_.array();
    multiply_small(inverse_, by_sd_.data(), u.size(), gradient.data());
    gradient += sd_.cwiseProduct(cross_) - own * w;
    return value;
  }

  void follow_inflation(double /*inflation*/) override {}
  void update_scales(Rng& /*rng*/) override { scales = inverse_.diagonal().cwiseSqrt(); }

  Matrix quadratic_;
  Vector cross_, variances_, sd_, by_sd_;
};

}  // namespace

void ColumnLikelihood::start_sweep(const Matrix& partials, const Scatter& scatter) {
  partials_ = &partials;
  scatter_ = &scatter;
  for (Vector* vector : {&u_, &w_, &by_u_}) vector->resize(partials.rows());
  invert();
}

void ColumnLikelihood::invert() {
  inverse_ = -*partials_;
  inverse_.diagonal().setOnes();
  log_det_ = invert_or_throw(inverse_);
}

// The derivative of u in r is J = sqrt(v) (I + u w'), so the information about r is the weight
// times J'W J = v (W + (1 + v) w w'). Here w and v are those of the mode with every entry free, and
// v is less the share that noise has in it.
void ColumnLikelihood::begin(Index j) {
  j_ = j;
  const Index order = u_.size();
  const double inflation = inverse_(j, j);
  u_ = inverse_.col(j);
  w_ = u_ / -inflation;
  add_outer_small(u_.data(), w_.data(), order, inverse_);
  inverse_.row(j).setZero();
  inverse_.col(j).setZero();

  const NormalForm form = begin_column(inflation);
  const double weight = form.weight + 2;
  w_ = form.linear / weight;
  multiply_small(*partials_, w_.data(), order, u_.data());
  const double guess =
      1 + std::max(0.0, w_.squaredNorm() - w_.dot(u_) - static_cast<double>(order) / weight);
  information_ = weight * guess * inverse_;
  u_ = weight * guess * (1 + guess) * w_;
  add_outer_small(u_.data(), w_.data(), order, information_);
}

double ColumnLikelihood::log_density(ConstVectorRef r, VectorRef gradient) {
  multiply_small(inverse_, r.data(), r.size(), w_.data());
  const double unexplained = 1 - r.dot(w_);
  if (!(unexplained > 0)) return -std::numeric_limits<double>::infinity();
  const double root_inflation = 1 / std::sqrt(unexplained);
  u_ = root_inflation * r;
  w_ *= root_inflation;
  const double value = evaluate(u_, w_, by_u_);
  gradient = root_inflation * (by_u_ + u_.dot(by_u_) * w_);
  return value;
}

void ColumnLikelihood::finish() {
  const auto r = partials_->col(j_);
  multiply_small(inverse_, r.data(), r.size(), w_.data());
  const double inflation = 1 / (1 - r.dot(w_));
  w_(j_) = 1;
  u_ = inflation * w_;
  add_outer_small(u_.data(), w_.data(), r.size(), inverse_);
  follow_inflation(inflation);
}

void ColumnLikelihood::finish_sweep(Rng& rng) {
  invert();
  update_scales(rng);
}

std::unique_ptr<ColumnLikelihood> likelihood_with_scales(double shape, const Vector& rates) {
  return std::make_unique<LikelihoodWithScales>(shape, rates);
}

std::unique_ptr<ColumnLikelihood> likelihood_of_correlations(Index order) {
  return std::make_unique<LikelihoodOfCorrelations>(order);
}

}  // namespace corbayes
