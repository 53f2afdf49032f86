// The t margin, which with infinite degrees of freedom is the normal.
//
// Its coordinates are log(sd (1 + 1 / df)), which is orthogonal to df in the t family, and, unless
// df is fixed, the logit of the place of log(df) in its range. The variance is inverse gamma, and
// df is uniform.
#include <cmath>
#include <limits>

#include "math/normal_scores.h"
#include "math/special.h"
#include "models/responses/margins/margin.h"

namespace corbayes {
namespace {

class StudentMargin final : public ScoredMargin {
 public:
  explicit StudentMargin(const MarginSpec& spec)
      : kernels_(&select_kernels()),
        y_(spec.y),
        shape_(spec["shape"]),
        rate_(spec["rate"]),
        least_df_(spec["least_df"]),
        most_df_(spec["most_df"]),
        at_(y_.size(), 1) {
    if (!(least_df_ > 0 && most_df_ >= least_df_))
      throw std::invalid_argument("the limits of `df` are out of range");
    names = {"sd", "df"};
    parameters = Eigen::Vector2d(spec["sd"], least_df_);
    for (Index i = 0; i < y_.size(); ++i) {
      if (std::isnan(y_(i))) missing_.push_back(i);
    }
    latent_.setZero(length(missing_));
  }

  ScoreLimits limits(ConstVectorRef predictor) const override {
    const Vector x = standardised(predictor);
    ScoreLimits result{x, x, Vector::Constant(x.size(), -std::log(sd()))};
    if (std::isfinite(df())) {
      ScoreMatrices at(x.size(), 1);
      normal_scores(*kernels_, x, df(), at.column(0));
      result.lower = result.upper = at.z;
      result.log_jacobian.array() += at.f.array() + at.z.array().square() / 2 + kLogRootTwoPi;
    }
    for (const Index i : missing_) {
      result.upper(i) = std::numeric_limits<double>::infinity();
      result.lower(i) = -result.upper(i);
    }
    return result;
  }

  Vector coordinates() const override {
    if (!df_is_free()) return Vector::Constant(1, std::log(sd() * (1 + 1 / least_df_)));
    return Eigen::Vector2d(std::log(sd() * (1 + 1 / df())),
                           std::log(std::log(df() / least_df_) / std::log(most_df_ / df())));
  }

  void set_coordinates(ConstVectorRef own) override {
    place_ = df_is_free() ? 1 / (1 + std::exp(-own(1))) : 0;
    parameters(1) = df_is_free() ? least_df_ * std::exp(log_df_range() * place_) : least_df_;
    parameters(0) = std::exp(own(0)) / (1 + 1 / df());
  }

  void start(Rng& rng) override {
    parameters(0) *= std::exp(rng.normal() / std::sqrt(static_cast<double>(y_.size())));
    const double place = 0.3 + 0.5 * rng.uniform();
    parameters(1) = std::pow(least_df_, 1 - place) * std::pow(most_df_, place);
  }

  bool is_discrete() const override { return false; }
  double sd() const override { return parameters(0); }
  double cell_cost() const override { return 0.012; }

  void move(ConstVectorRef predictor, VectorRef scores) override {
    x_ = standardised(predictor);
    ScoreArrays out = at_.column(0);
    out.z = scores.data();
    normal_scores(*kernels_, x_, df(), out);
    for (Index m = 0; m < latent_.size(); ++m) {
      const Index i = missing_[m];
      scores(i) = latent_(m);
      at_.f(i) = at_.z_by_x(i) = at_.z_by_df(i) = at_.f_by_x(i) = at_.f_by_df(i) = 0;
    }
  }

  void hold(VectorRef scores) override {
    for (Index m = 0; m < latent_.size(); ++m) latent_(m) = scores(missing_[m]);
  }

  double log_likelihood(ConstVectorRef by_score, Vector& by_predictor,
                        VectorRef by_own) const override {
    const auto count = static_cast<double>(y_.size() - latent_.size());
    by_predictor = (at_.f_by_x.col(0) + by_score.cwiseProduct(at_.z_by_x.col(0))) * (-1 / sd());
    const double by_df =
        df_is_free() ? (at_.f_by_df.col(0) + by_score.cwiseProduct(at_.z_by_df.col(0))).sum() : 0;
    add_gradient(sd() * x_.dot(by_predictor) - count, by_df, by_own);
    return at_.f.sum() - count * std::log(sd());
  }

  void add_log_densities(VectorRef total) const override { total += at_.f; }

  Vector predictor_information() const override {
    return (!y_.array().isNaN()).cast<double>() * ((1 - 2 / (df() + 3)) / (sd() * sd()));
  }

  double log_prior(VectorRef by_own) const override {
    const double rate_term = rate_ / (sd() * sd());
    add_gradient(2 * (rate_term - shape_), 1 / df(), by_own);
    const double of_scale = -2 * shape_ * std::log(sd()) - rate_term;
    if (!df_is_free()) return of_scale;
    by_own(1) += 1 - 2 * place_;
    return of_scale + std::log(df_by_coordinate());
  }

  // The prior of the df coordinate has a curvature of at most one half.
  MarginDerivatives derivatives() const override {
    const Vector from_prior = Eigen::Vector2d(4 * rate_ / (sd() * sd()), 0.5);
    return {by_parameters(at_.z_by_x, at_.z_by_df, 0), by_parameters(at_.f_by_x, at_.f_by_df, -1),
            from_prior.head(df_is_free() ? 2 : 1)};
  }

 private:
  double df() const { return parameters(1); }
  bool df_is_free() const { return least_df_ < most_df_; }
  double log_df_range() const { return std::log(most_df_ / least_df_); }
  // The derivatives of df and of log(sd) in the second coordinate.
  double df_by_coordinate() const { return df() * log_df_range() * place_ * (1 - place_); }
  double log_sd_by_coordinate() const { return df_by_coordinate() / (df() * (df() + 1)); }

  Vector standardised(ConstVectorRef predictor) const {
    Vector x = (y_ - predictor) * (1 / sd());
    for (const Index i : missing_) x(i) = 0;
    return x;
  }

  void add_gradient(double by_log_sd, double by_df, VectorRef by_own) const {
    by_own(0) += by_log_sd;
    if (df_is_free()) by_own(1) += df_by_coordinate() * by_df + log_sd_by_coordinate() * by_log_sd;
  }

  // The derivatives of a function of (x, log(sd), df), in the predictor and the coordinates.
  Matrix by_parameters(ConstVectorRef by_x, ConstVectorRef by_df, double by_log_sd) const {
    Matrix result(x_.size(), df_is_free() ? 3 : 2);
    result.col(0) = by_x / -sd();
    result.col(1) = by_log_sd - by_x.cwiseProduct(x_).array();
    for (const Index i : missing_) result(i, 1) = 0;
    if (df_is_free())
      result.col(2) = df_by_coordinate() * by_df + log_sd_by_coordinate() * result.col(1);
    return result;
  }

  const Kernels* kernels_;
  Vector y_, x_, latent_;
  Indices missing_;
  double shape_, rate_, least_df_, most_df_, place_ = 0;
  ScoreMatrices at_;
};

}  // namespace

std::unique_ptr<ScoredMargin> t_margin(const MarginSpec& spec) {
  return std::make_unique<StudentMargin>(spec);
}

}  // namespace corbayes
