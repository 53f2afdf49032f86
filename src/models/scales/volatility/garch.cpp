#include "models/scales/volatility/garch.h"

#include <array>
#include <cmath>
#include <limits>
#include <utility>

#include "math/hamiltonian.h"
#include "models/scales/volatility/garch_likelihood.h"

namespace corbayes {
namespace {

// An asset's coordinates are the logits of its persistence and its share, and the log of a factor
// on its row and column of K.
constexpr Index kCoordinates = 3;
constexpr long kInformationInterval = 10;

// The usual logit of the share, given that of the persistence: the longer the memory, the smaller
// the share. An asset with a huge return, such as a stock split, has modes far below that ridge.
double ridge(double persistence) { return -0.7 - 0.65 * persistence; }
constexpr double kLowShift = -3;
constexpr double kLowSpread = 1.8;

// An equal mixture of two normal laws for the logits: one along the ridge, and a wider one below.
Eigen::Vector2d draw_on_ridge(Rng& rng) {
  const double persistence = 3 + 3 * rng.normal();
  const double noise = rng.normal();
  const double offset = rng.below(2) == 0 ? noise : kLowShift + kLowSpread * noise;
  return {persistence, ridge(persistence) + offset};
}

double ridge_log_density(double persistence, double share) {
  const double offset = share - ridge(persistence);
  const double usual = -offset * offset / 2;
  const double low = -std::pow((offset - kLowShift) / kLowSpread, 2) / 2 - std::log(kLowSpread);
  return -std::pow((persistence - 3) / 3, 2) / 2 + low + std::log1p(std::exp(usual - low));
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

  void store_in(GarchParameters& parameters, Index place) const {
    parameters.constant(place) = persistence.rest;
    parameters.alpha(place) = alpha;
    parameters.beta(place) = beta;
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
        likelihood_(days, prior_.units),
        position_(Vector::Zero(kCoordinates * days.assets())),
        information_(Matrix::Zero(position_.size(), position_.size())) {
    for (Index j = 0; j < days.assets(); ++j) {
      position_(kCoordinates * j) = 3.5 + rng.normal() / 2;
      position_(kCoordinates * j + 1) = -3 + rng.normal() / 4;
    }
    filter();
  }

  const Matrix& inverse_scales() const override { return inverse_scales_; }

  void update(Days& days, MarketState& market, Rng& rng, const Phase& phase) override {
    market_ = &market;
    scale_law_ = market.matrices.scale_law();
    likelihood_.take(market);
    if (information_(0, 0) == 0 ||
        (phase.adapting() && phase.iteration % kInformationInterval == 0)) {
      learn_metric(phase);
    }
    if (!factored_) set_information(information_, Vector::Zero(position_.size()), kDense);
    factored_ = true;
    for (Index j = 0; j < days.assets(); ++j) jump(j, rng);
    hamiltonian_.update(*this, position_, rng, phase);
    const Vector factors = factors_at(position_);
    if (scale_law_) market.matrices.rescale(factors);
    for (Index j = 0; j < days.assets() && scale_law_; ++j) position_(kCoordinates * j + 2) = 0;
    filter();
    for (const auto& [t, j] : days.gaps)
      days.returns(t, j) = likelihood_.gap(t, j) / (factors(j) * inverse_scales_(t, j));
  }

  double cell_cost() const override {
    const auto assets = static_cast<double>(days_.assets());
    return 0.008 + hamiltonian_.gradients() * (0.0025 + 0.00003 * assets);
  }

  void record(Trace& trace) const override {
    for (Index j = 0; j < days_.assets(); ++j) {
      const Recursion recursion(prior_, &position_(kCoordinates * j));
      trace.append("alpha", recursion.alpha);
      trace.append("beta", recursion.beta);
      trace.append("next_variance", likelihood_.variance(days_.count(), j));
    }
  }

  void visit(Archive& archive) override {
    archive.field("garch", position_);
    archive.field("garch_information", information_);
    hamiltonian_.visit(archive, "garch");
    if (archive.loading()) filter();
  }

 private:
  // Without a law for them, the factors' coordinates are idle.
  Vector factors_at(const Vector& position) const {
    Vector factors = Vector::Ones(days_.assets());
    for (Index j = 0; j < factors.size() && scale_law_; ++j)
      factors(j) = std::exp(position(kCoordinates * j + 2));
    return factors;
  }

  void set_parameters(const Vector& position) {
    for (Index j = 0; j < days_.assets(); ++j)
      Recursion(prior_, &position(kCoordinates * j)).store_in(likelihood_.parameters, j);
    likelihood_.parameters.factor.head(days_.assets()) = factors_at(position);
  }

  void filter() {
    set_parameters(position_);
    likelihood_.filter();
    likelihood_.find_inverse_scales(inverse_scales_);
  }

  // An asset can have a mode of short memory and one of long. Given the weights and the other
  // assets, new logits are proposed along the ridge that joins them, with the factor that keeps its
  // mean log scale. The proposals are independent, so they are all weighed in one pass.
  void jump(Index j, Rng& rng) {
    Eigen::Matrix<double, kCoordinates, kMostLanes> points =
        position_.segment<kCoordinates>(kCoordinates * j).replicate<1, kMostLanes>();
    for (Index k = 0; k < kMostLanes; ++k) {
      if (k > 0) points.col(k).head<2>() = draw_on_ridge(rng);
      Recursion(prior_, &points(0, k)).store_in(candidates_, k);
    }
    const GarchSums sums = likelihood_.candidate_sums(j, candidates_);
    const double count = days_.observed.col(j).sum();
    // The weight of an independence Metropolis step is the log target density less the log
    // proposal density. This also gives the point its factor.
    const auto log_weight = [&](Index k) {
      const Recursion recursion(prior_, &points(0, k));
      const double log_factor =
          scale_law_ ? (sums.log_variances[k] - sums.log_variances[0]) / (2 * count) : 0;
      const double factor = std::exp(log_factor);
      const double total = recursion.persistence.log_density + recursion.share.log_density -
                           ridge_log_density(points(0, k), points(1, k)) -
                           factor * (factor * sums.squares[k] + sums.cross[k]);
      if (!scale_law_) return total - sums.log_variances[k] / 2;
      points(2, k) = log_factor;
      const auto factors = likelihood_.parameters.factor.head(days_.assets());
      const double square = scale_law_->quadratic(j, j);
      const double linear = scale_law_->quadratic.col(j).dot(factors) - square;
      return total + scale_law_->power(j) * log_factor - factor * (square * factor / 2 + linear);
    };
    Index accepted = 0;
    double current = log_weight(0);
    for (Index k = 1; k < kMostLanes; ++k) {
      const double proposed = log_weight(k);
      if (!(proposed + rng.exponential() > current)) continue;
      current = proposed;
      accepted = k;
    }
    if (accepted == 0) return;
    position_.segment<kCoordinates>(kCoordinates * j) = points.col(accepted);
    Recursion(prior_, &points(0, accepted)).store_in(likelihood_.parameters, j);
    if (scale_law_) likelihood_.parameters.factor(j) = std::exp(points(2, accepted));
    likelihood_.follow_asset(j);
  }

  double log_density(const Vector& position, Vector& gradient) override {
    if (!(position.cwiseAbs().maxCoeff() < 200)) return -std::numeric_limits<double>::infinity();
    set_parameters(position);
    const Vector factors = factors_at(position);
    double total = likelihood_.log_likelihood();
    for (Index j = 0; j < days_.assets(); ++j) {
      const Index at = kCoordinates * j;
      const Recursion recursion(prior_, &position(at));
      const std::array<double, 2> by_logits =
          recursion.to_logits(likelihood_.by_alpha(j), likelihood_.by_beta(j));
      gradient(at) = by_logits[0] + recursion.persistence.gradient;
      gradient(at + 1) = by_logits[1] + recursion.share.gradient;
      total += recursion.persistence.log_density + recursion.share.log_density;
      const double log_factor = position(at + 2);
      if (scale_law_) {
        const double square = factors(j) * scale_law_->quadratic.col(j).dot(factors);
        gradient(at + 2) = likelihood_.by_log_factor(j) + scale_law_->power(j) - square;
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
        const double carried = recursion.beta + (likelihood_.reacts(t, j) ? 0 : recursion.alpha);
        alpha_derivatives(t + 1) = likelihood_.shock(t, j) - 1 + carried * alpha_derivatives(t);
        beta_derivatives(t + 1) = likelihood_.variance(t, j) - 1 + carried * beta_derivatives(t);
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
  GarchLikelihood likelihood_;
  GarchParameters candidates_{kMostLanes};
  Matrix inverse_scales_;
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
