#include "models/scales/volatility/forecast/outlook.h"

#include <cmath>
#include <limits>

#include "math/symmetric_root.h"

namespace corbayes {
namespace {

// Dynamic correlations move slowly, and a root is expensive.
constexpr Index kDaysPerRoot = 5;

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
  return correlations || components || garch.alpha.maxCoeff() > 0;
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
  const ObservedDay day(y);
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
  for (Index g = 0; g < regime_probs.size(); ++g) {
    Matrix scale = error_scale(g);
    if (components) {
      roots_.push_back(SymmetricRoot(scale).matrix());
    } else {
      if (!factor_upper(scale)) throw SingularMatrix();
      roots_.emplace_back(scale.transpose());
    }
  }
  days_since_roots_ = 0;
}

// Each stage was estimated without those after it. So its recursion sees the day without their
// moving scales, which it would otherwise feed and be fed by, until both exploded.
Vector Outlook::draw(bool last, Rng& rng) {
  if (roots_.empty() || (correlations && days_since_roots_ >= kDaysPerRoot)) find_roots();
  const Index assets = garch.variance.size();
  const Index regime =
      regime_probs.size() == 1 ? 0 : rng.choose(regime_probs.array().log().matrix());
  Vector logs = paths.mean;
  for (Index j = 0; j <= assets; ++j) {
    if (paths.variance(j) > 0) logs(j) += std::sqrt(paths.variance(j)) * rng.normal();
  }
  Vector whitened(assets);
  Vector steady;
  if (components) {
    whitened = components->draw(steady, rng);
  } else {
    rng.fill_normal(whitened);
    if (std::isfinite(df)) whitened *= std::sqrt(df / rng.chi_squared(df));
  }
  Vector errors(assets);
  multiply_small(roots_[regime], whitened.data(), assets, errors.data());
  Vector y =
      errors.array() * sds(regime).array() * ((logs.head(assets).array() + logs(assets)) / 2).exp();
  if (last) return y;

  if (components) {
    components->observe(ObservedDay(whitened));
    multiply_small(roots_[regime], steady.data(), assets, errors.data());
    whitened = steady;
  }
  if (correlations) {
    const double weight = SphericalLaw(correlations->df, assets).weight(whitened.squaredNorm());
    correlations->advance(errors * (weight * errors.transpose()));
    ++days_since_roots_;
  }
  garch.advance((errors.cwiseProduct(sds(regime)).cwiseAbs2().array()) /
                roots_[regime].rowwise().squaredNorm().array());
  regime_probs = Vector::Unit(regime_probs.size(), regime);
  paths.mean = logs;
  paths.variance.setZero();
  advance_latent();
  return y;
}

void Outlook::skip() {
  Eigen::ArrayXd squares = Eigen::ArrayXd::Zero(garch.variance.size());
  for (Index g = 0; g < regime_probs.size(); ++g)
    squares += regime_probs(g) * sds(g).array().square() / (1 - 2 / df);
  garch.advance(squares);
  if (correlations) correlations->advance(error_scale(0));
  if (components) components->decay();
  advance_latent();
}

void Outlook::advance_latent() {
  regime_probs = crossprod(transitions, regime_probs);
  paths.advance();
}

}  // namespace corbayes
