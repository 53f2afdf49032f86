#include "models/scales/volatility/forecast/outlook.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "math/symmetric_root.h"

namespace corbayes {
namespace {

// Dynamic correlations move slowly, and a root is expensive. So it is found again only when the
// days since have this much weight, but within these limits.
constexpr double kWeightPerRoot = 0.05;
constexpr double kLeastDaysPerRoot = 5;
constexpr double kMostDaysPerRoot = 25;

}  // namespace

Vector Outlook::sds(Index regime) const {
  return (covariances[regime].diagonal().array() * garch.variance).sqrt();
}

// Of the returns over sds() and their paths.
Matrix Outlook::error_scale(Index regime) const {
  const Matrix correlation = to_correlation(covariances[regime]);
  return correlations ? correlations->scale(correlation) : correlation;
}

bool Outlook::depends_on_returns() const {
  return correlations || components || means.has_lags() || garch.alpha.maxCoeff() > 0;
}

// With normal s, the mean of exp((s_i + s_j) / 2) follows from the lognormal's.
Matrix Outlook::covariance() const {
  const Index assets = garch.variance.size();
  const Vector halves = (paths.mean / 2 + paths.variance / 8).exp().head(assets);
  Matrix total = Matrix::Zero(assets, assets);
  for (Index g = 0; g < regime_probs.size(); ++g) {
    Matrix own = error_scale(g);
    if (components) {
      const Matrix root = SymmetricRoot(own).matrix();
      own = product(product(root, components->covariance()), root);
    } else if (std::isfinite(df)) {
      own *= df / (df - 2);
    }
    scale_symmetric(sds(g).cwiseProduct(halves), own);
    total += regime_probs(g) * own;
  }
  total.diagonal().array() *= (paths.variance.head(assets) / 4).exp();
  return total * std::exp(paths.mean(assets) + paths.variance(assets) / 2);
}

LatentDensity Outlook::density(const Vector& y, Rng& rng) const {
  const Index assets = y.size();
  const ObservedDay day(y - means.next);
  if (day.count() == 0) return {0, paths.mean(assets)};
  const Vector centres = ((paths.mean.head(assets) + paths.mean(assets)) / 2).exp();
  const Vector path_sds = paths.variance.sqrt();
  Eigen::ArrayXd terms(regime_probs.size());
  Eigen::ArrayXd modes = Eigen::ArrayXd::Zero(terms.size());
  for (Index g = 0; g < terms.size(); ++g) {
    const Vector scales = day.part(sds(g).cwiseProduct(centres));
    ObservedDay errors = day;
    errors.values = day.values.cwiseQuotient(scales);
    terms(g) = std::log(regime_probs(g)) - sum_log(scales);
    if (components) {
      const SymmetricRoot root(day.block(error_scale(g)));
      errors.values = root.solve(errors.values);
      terms(g) += components->log_density(errors) - root.log_det();
    } else {
      const LatentDensity own = latent_density(errors.values, day.block(error_scale(g)), df,
                                               path_sds(assets), day.part(path_sds), rng);
      terms(g) += own.log_density;
      modes(g) = own.common_mode;
    }
  }
  Index best = 0;
  const double peak = terms.maxCoeff(&best);
  return {peak + std::log((terms - peak).exp().sum()), paths.mean(assets) + modes(best)};
}

void Outlook::find_roots() {
  roots_.clear();
  root_variances_.clear();
  for (Index g = 0; g < regime_probs.size(); ++g) {
    Matrix scale = error_scale(g);
    root_variances_.emplace_back(scale.diagonal());
    if (components) {
      roots_.push_back(SymmetricRoot(scale).matrix());
    } else {
      if (!factor_upper(scale)) throw SingularMatrix();
      roots_.emplace_back(scale.transpose());
    }
  }
  days_since_roots_ = 0;
}

double Outlook::days_per_root() const {
  if (!correlations) return std::numeric_limits<double>::infinity();
  return std::clamp(kWeightPerRoot / correlations->a, kLeastDaysPerRoot, kMostDaysPerRoot);
}

// Each stage was estimated without those after it. So its recursion sees the day without their
// moving scales, which it would otherwise feed and be fed by, until both exploded.
Vector Outlook::draw(Index days_left, Mixing& mixing, Rng& rng) {
  if (roots_.empty() || static_cast<double>(days_since_roots_) >= days_per_root()) find_roots();
  const Index assets = garch.variance.size();
  const Index regime =
      regime_probs.size() == 1 ? 0 : rng.choose(regime_probs.array().log().matrix());
  Vector logs = paths.mean;
  for (Index j = 0; j <= assets; ++j) {
    if (paths.variance(j) > 0)
      logs(j) +=
          std::sqrt(paths.variance(j)) * mixing.normal(j < assets ? j : Mixing::kShared, rng);
  }
  Vector whitened(assets);
  Vector steady;
  if (components) {
    whitened = components->draw(steady, last_whitened_, mixing, rng);
  } else {
    rng.fill_normal(whitened);
    const double sd = std::isfinite(df) ? mixing.t_scale(df, Mixing::kShared, rng) : 1;
    whitened *= sd;
    last_whitened_.sds.setConstant(assets, sd);
  }
  Vector errors(assets);
  multiply_small(roots_[regime], whitened.data(), assets, errors.data());
  const Vector own_sds = sds(regime);
  last_regime_ = regime;
  last_sds_ = own_sds.array() * ((logs.head(assets).array() + logs(assets)) / 2).exp();
  Vector y = means.next + errors.cwiseProduct(last_sds_);
  if (days_left == 0) return y;

  if (components) {
    components->observe(ObservedDay(whitened));
    multiply_small(roots_[regime], steady.data(), assets, errors.data());
    whitened = steady;
  }
  if (correlations && static_cast<double>(days_since_roots_ + days_left) >= days_per_root()) {
    const double weight = SphericalLaw(correlations->df, assets).weight(whitened.squaredNorm());
    correlations->advance(errors, weight);
  }
  ++days_since_roots_;
  errors.array() *= own_sds.array() * root_variances_[regime].array().rsqrt();
  garch.advance((means.next + errors).array().square());
  means.advance(y);
  regime_probs = Vector::Unit(regime_probs.size(), regime);
  paths.mean = logs;
  paths.variance.setZero();
  advance_latent();
  return y;
}

Matrix Outlook::last_loadings(const Matrix& exposures) const {
  Matrix loadings = crossprod(roots_[last_regime_], last_sds_.asDiagonal() * exposures);
  if (components) {
    const Vector& market = components->direction();
    loadings += last_whitened_.stretch * market * crossprod(market, loadings);
  }
  return last_whitened_.sds.asDiagonal() * loadings;
}

void Outlook::skip(const Vector& variances) {
  Eigen::ArrayXd squares = means.next.cwiseAbs2() + variances;
  for (Index g = 0; g < regime_probs.size(); ++g)
    squares += regime_probs(g) * sds(g).array().square() / (1 - 2 / df);
  garch.advance(squares);
  if (correlations) correlations->advance(error_scale(0));
  if (components) components->decay();
  means.advance(means.next);
  advance_latent();
}

void Outlook::advance_latent() {
  regime_probs = crossprod(transitions, regime_probs);
  paths.advance();
}

}  // namespace corbayes
