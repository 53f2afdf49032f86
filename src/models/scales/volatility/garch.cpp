#include "models/scales/volatility/garch.h"

#include <array>
#include <cmath>
#include <limits>
#include <utility>

#include "math/hamiltonian.h"

namespace corbayes {
namespace {

// An asset's coordinates are the logits of its persistence and its share, and the log of a factor
// on its row and column of K.
constexpr Index kCoordinates = 3;
constexpr long kInformationInterval = 10;

constexpr int kRidgeAttempts = 4;

// A normal law for the two logits: the longer the memory, the smaller the share.
Eigen::Vector2d draw_on_ridge(Rng& rng) {
  const double persistence = 3 + 2 * rng.normal();
  return {persistence, -0.7 - 0.65 * persistence + rng.normal()};
}

double ridge_log_density(double persistence, double share) {
  return -(std::pow((persistence - 3) / 2, 2) + std::pow(share + 0.7 + 0.65 * persistence, 2)) / 2;
}

// A number in (0, 1), with the log density of its logit. A fixed one has an idle normal coordinate.
struct Proportion {
  Proportion(const std::vector<double>& prior, double logit) {
    if (prior.size() == 1) {
      value = prior[0];
      rest = 1 - value;
      log_density = -logit * logit / 2;
      gradient = -logit;
      return;
    }
    value = 1 / (1 + std::exp(-logit));
    rest = 1 / (1 + std::exp(logit));
    derivative = value * rest;
    log_density = prior[0] * std::log(value) + prior[1] * std::log(rest);
    gradient = prior[0] * rest - prior[1] * value;
    information = (prior[0] + prior[1]) * derivative;
  }

  double value, rest, log_density, gradient;
  double derivative = 0, information = 1;
};

struct Recursion {
  Recursion(const GarchPrior& prior, const double* logits)
      : persistence(prior.persistence, logits[0]),
        share(prior.share, logits[1]),
        alpha(persistence.value * share.value),
        beta(persistence.value * share.rest) {}

  // From derivatives in alpha and beta to those in the logits.
  template <typename Value>
  std::array<Value, 2> to_logits(const Value& by_alpha, const Value& by_beta) const {
    return {persistence.derivative * (share.value * by_alpha + share.rest * by_beta),
            share.derivative * persistence.value * (by_alpha - by_beta)};
  }

  Proportion persistence, share;
  double alpha, beta;
};

// All the assets move in one Hamiltonian step, since under strong correlations none can move far
// alone. The days' weights are integrated out, and the gaps are held fixed over all their scales.
class GarchScales final : public AssetScales, private CholeskyMetricTarget {
 public:
  GarchScales(GarchPrior prior, const Days& days, Rng& rng)
      : prior_(std::move(prior)),
        days_(days),
        shocks_(days.returns.cwiseAbs2() * prior_.units.cwiseInverse().asDiagonal()),
        variances_(days.count() + 1, days.assets()),
        position_(Vector::Zero(kCoordinates * days.assets())),
        information_(Matrix::Zero(position_.size(), position_.size())) {
    for (Index j = 0; j < days.assets(); ++j) {
      position_(kCoordinates * j) = 3.5 + rng.normal() / 2;
      position_(kCoordinates * j + 1) = -3 + rng.normal() / 4;
    }
    filter(position_);
  }

  const Matrix& inverse_scales() const override { return inverse_scales_; }

  void update(Days& days, MarketState& market, Rng& rng, const Phase& phase) override {
    market_ = &market;
    scale_law_ = market.matrices.scale_law();
    gaps_ = days.returns.cwiseProduct(inverse_scales_);
    if (information_(0, 0) == 0 ||
        (phase.adapting() && phase.iteration % kInformationInterval == 0)) {
      learn_metric(phase);
    }
    if (!factored_) set_information(information_, Vector::Zero(position_.size()), kDense);
    factored_ = true;
    scaled_ = gaps_;
    for (Index j = 0; j < days.assets(); ++j) jump(j, rng);
    hamiltonian_.update(*this, position_, rng, phase);
    filter(position_);
    const Vector factors = factors_at(position_);
    if (scale_law_) market.matrices.rescale(factors);
    for (Index j = 0; j < days.assets() && scale_law_; ++j) position_(kCoordinates * j + 2) = 0;
    for (const auto& [t, j] : days.gaps)
      days.returns(t, j) = gaps_(t, j) / (factors(j) * inverse_scales_(t, j));
  }

  double cell_cost() const override { return 0.08 + 0.0017 * static_cast<double>(days_.assets()); }

  void record(Trace& trace) const override {
    for (Index j = 0; j < days_.assets(); ++j) {
      const Recursion recursion(prior_, &position_(kCoordinates * j));
      trace.append("alpha", recursion.alpha);
      trace.append("beta", recursion.beta);
      trace.append("next_variance", variances_(days_.count(), j));
    }
  }

  void visit(Archive& archive) override {
    archive.field("garch", position_);
    archive.field("garch_information", information_);
    hamiltonian_.visit(archive, "garch");
    if (archive.loading()) filter(position_);
  }

 private:
  // Without a law for them, the factors' coordinates are idle.
  Vector factors_at(const Vector& position) const {
    Vector factors = Vector::Ones(days_.assets());
    for (Index j = 0; j < factors.size() && scale_law_; ++j)
      factors(j) = std::exp(position(kCoordinates * j + 2));
    return factors;
  }

  // The derivative of day t + 1's variance in day t's.
  double carried(const Recursion& recursion, Index t, Index j) const {
    return recursion.beta + recursion.alpha * (1 - days_.observed(t, j));
  }

  // Its derivative in alpha, given day t's.
  double by_alpha(Index t, Index j) const {
    return shocks_(t, j) + variances_(t, j) * (1 - days_.observed(t, j)) - 1;
  }

  // Asset j's variances, for one day more than there are.
  void find_variances(const Recursion& recursion, Index j, VectorRef variances) const {
    double variance = variances(0) = 1;
    for (Index t = 0; t < days_.count(); ++t) {
      variances(t + 1) = variance = (recursion.persistence.rest + recursion.alpha * shocks_(t, j)) +
                                    carried(recursion, t, j) * variance;
    }
  }

  void filter(const Vector& position) {
    for (Index j = 0; j < days_.assets(); ++j)
      find_variances({prior_, &position(kCoordinates * j)}, j, variances_.col(j));
    inverse_scales_ = variances_.topRows(days_.count()).array().rsqrt();
  }

  // An asset can have a mode of short memory and one of long. Given the weights and the other
  // assets, new logits are proposed along the ridge that joins them, with the factor that
  // keeps its mean log scale. `scaled_` follows it.
  void jump(Index j, Rng& rng) {
    const auto observed = days_.observed.col(j).array();
    const Vector own = market_->matrices.diagonal(j);
    Vector others;
    market_->matrices.times_precision_column(scaled_, j, others);
    others -= own.cwiseProduct(scaled_.col(j));
    const Eigen::ArrayXd returns = observed * days_.returns.col(j).array();
    const Eigen::ArrayXd cross = market_->day_precision.array() * returns * others.array();
    const Eigen::ArrayXd squares =
        market_->day_precision.array() * returns.square() * own.array() / 2;
    Vector variances(days_.count() + 1);
    Vector inverse(days_.count());
    double level = 0;
    // The weight of an independence Metropolis step is the log target density less the log
    // proposal density. This also moves `point` to the mean log scale of the first call.
    const auto log_weight = [&](Eigen::Vector3d& point, bool first) {
      const Recursion recursion(prior_, point.data());
      find_variances(recursion, j, variances);
      inverse = observed * variances.head(days_.count()).array().rsqrt() + (1 - observed);
      const double log_inverse = sum_log(inverse);
      if (first) level = log_inverse;
      const double log_factor = scale_law_ ? (level - log_inverse) / observed.sum() : 0;
      const double factor = std::exp(log_factor);
      inverse *= factor;
      double total = recursion.persistence.log_density + recursion.share.log_density -
                     ridge_log_density(point(0), point(1)) -
                     (inverse.array() * (squares * inverse.array() + cross)).sum();
      if (!scale_law_) return total + log_inverse;
      point(2) = log_factor;
      const double square = scale_law_->quadratic(j, j);
      const double linear = scale_law_->quadratic.col(j).dot(factors_at(position_)) - square;
      return total + scale_law_->power(j) * log_factor - factor * (square * factor / 2 + linear);
    };
    Eigen::Vector3d now = position_.segment<kCoordinates>(kCoordinates * j);
    double current = log_weight(now, true);
    for (int attempt = 0; attempt < kRidgeAttempts; ++attempt) {
      Eigen::Vector3d point = now;
      point.head<2>() = draw_on_ridge(rng);
      const double proposed = log_weight(point, false);
      if (!(proposed + rng.exponential() > current)) continue;
      current = proposed;
      now = point;
      scaled_.col(j) = (observed > 0).select(returns * inverse.array(), scaled_.col(j));
    }
    position_.segment<kCoordinates>(kCoordinates * j) = now;
  }

  // Leaves in `gradients_` the derivative of the log likelihood in the log of each inverse scale.
  double log_likelihood(const Vector& factors) {
    scaled_ = days_.returns.cwiseProduct(inverse_scales_) * factors.asDiagonal();
    for (const auto& [t, j] : days_.gaps) scaled_(t, j) = gaps_(t, j);
    market_->matrices.times_precision(scaled_, gradients_);
    Vector squares = Vector::Zero(days_.count());
    for (Index j = 0; j < days_.assets(); ++j)
      squares += scaled_.col(j).cwiseProduct(gradients_.col(j));
    const double df = market_->df;
    const double shape = df + static_cast<double>(days_.assets());
    Vector weights = Vector::Ones(days_.count());
    double total = -squares.sum() / 2;
    if (std::isfinite(df)) {
      weights = shape / (df + squares.array());
      total = shape / 2 * sum_log(weights);
    }
    for (Index j = 0; j < days_.assets(); ++j) {
      const auto observed = days_.observed.col(j).array();
      squares = observed * inverse_scales_.col(j).array() + (1 - observed);
      total += sum_log(squares) + observed.sum() * std::log(factors(j));
      gradients_.col(j) =
          observed * (1 - weights.array() * scaled_.col(j).array() * gradients_.col(j).array());
    }
    return total;
  }

  double log_density(const Vector& position, Vector& gradient) override {
    if (!(position.cwiseAbs().maxCoeff() < 200)) return -std::numeric_limits<double>::infinity();
    filter(position);
    const Vector factors = factors_at(position);
    double total = log_likelihood(factors);
    for (Index j = 0; j < days_.assets(); ++j) {
      const Index at = kCoordinates * j;
      const Recursion recursion(prior_, &position(at));
      // Backwards, `later` is the derivative in day t + 1's variance.
      double later = 0;
      double alpha_derivative = 0;
      double beta_derivative = 0;
      for (Index t = days_.count() - 1; t >= 0; --t) {
        alpha_derivative += later * by_alpha(t, j);
        beta_derivative += later * (variances_(t, j) - 1);
        later = carried(recursion, t, j) * later -
                gradients_(t, j) * inverse_scales_(t, j) * inverse_scales_(t, j) / 2;
      }
      const std::array<double, 2> by_logits =
          recursion.to_logits(alpha_derivative, beta_derivative);
      gradient(at) = by_logits[0] + recursion.persistence.gradient;
      gradient(at + 1) = by_logits[1] + recursion.share.gradient;
      total += recursion.persistence.log_density + recursion.share.log_density;
      const double log_factor = position(at + 2);
      if (scale_law_) {
        const double square = factors(j) * scale_law_->quadratic.col(j).dot(factors);
        gradient(at + 2) = gradients_.col(j).sum() + scale_law_->power(j) - square;
        total += scale_law_->power(j) * log_factor - square / 2;
      } else {
        gradient(at + 2) = -log_factor;
        total -= log_factor * log_factor / 2;
      }
    }
    return total;
  }

  // The derivatives of the log inverse scales in the coordinates, with a row per day.
  Matrix sensitivities(Vector& from_prior) const {
    Matrix jacobian(days_.count(), position_.size());
    Vector alpha_derivatives = Vector::Zero(days_.count());
    Vector beta_derivatives = alpha_derivatives;
    for (Index j = 0; j < days_.assets(); ++j) {
      const Index at = kCoordinates * j;
      const Recursion recursion(prior_, &position_(at));
      for (Index t = 0; t + 1 < days_.count(); ++t) {
        alpha_derivatives(t + 1) = by_alpha(t, j) + carried(recursion, t, j) * alpha_derivatives(t);
        beta_derivatives(t + 1) =
            variances_(t, j) - 1 + carried(recursion, t, j) * beta_derivatives(t);
      }
      const std::array<Vector, 2> by_logits =
          recursion.to_logits(alpha_derivatives, beta_derivatives);
      const Vector chain = days_.observed.col(j).cwiseProduct(inverse_scales_.col(j).cwiseAbs2());
      for (Index k = 0; k < 2; ++k) jacobian.col(at + k) = chain.cwiseProduct(by_logits.at(k)) / -2;
      jacobian.col(at + 2) = days_.observed.col(j) * (scale_law_ ? 1 : 0);
      from_prior.segment(at, kCoordinates) << recursion.persistence.information,
          recursion.share.information, 1;
    }
    return jacobian;
  }

  // A running mean of the expected information. For the log inverse scales of one day it is
  // ((df + p) (I + K o K^-1) - 2) / (df + p + 2).
  void learn_metric(const Phase& phase) {
    const Index assets = days_.assets();
    Matrix of_day = Matrix::Identity(assets, assets);
    for (Index g = 0; g < market_->matrices.regimes(); ++g) {
      Matrix covariance = market_->matrices.precision(g);
      invert_or_throw(covariance);
      of_day += covariance.cwiseProduct(market_->matrices.precision(g)) /
                static_cast<double>(market_->matrices.regimes());
    }
    const double loss = 2 / (market_->df + static_cast<double>(assets) + 2);
    of_day = (1 - loss) * of_day.array() - loss;
    Vector from_prior(position_.size());
    const Matrix jacobian = sensitivities(from_prior);
    Matrix now = crossprod(jacobian, jacobian);
    for (Index b = 0; b < now.cols(); ++b) {
      for (Index a = 0; a < now.rows(); ++a)
        now(a, b) *= of_day(a / kCoordinates, b / kCoordinates);
    }
    now.diagonal() += from_prior;
    const Phase slowed{phase.iteration / kInformationInterval};
    information_ += (information_(0, 0) == 0 ? 1 : slowed.learning_rate()) * (now - information_);
    factored_ = false;
  }

  GarchPrior prior_;
  const Days& days_;
  Matrix shocks_;  // y^2 / unit, and zero where y is missing.
  Matrix variances_, inverse_scales_, gaps_, scaled_, gradients_;
  Vector position_;
  Matrix information_;
  bool factored_ = false;
  Hamiltonian hamiltonian_{2.2};
  // Of the update under way.
  MarketState* market_ = nullptr;
  std::optional<ScaleLaw> scale_law_;
};

}  // namespace

AssetScalesFactory garch_scales(const GarchPrior& prior) {
  return [prior](const Days& days, Rng& rng) {
    return std::make_unique<GarchScales>(prior, days, rng);
  };
}

}  // namespace corbayes
