// What one posterior draw of a volatility model says of the coming day, and so of those after it.
// A part that the model lacks is set to have no effect.
#ifndef CORBAYES_MODELS_SCALES_VOLATILITY_FORECAST_OUTLOOK_H_
#define CORBAYES_MODELS_SCALES_VOLATILITY_FORECAST_OUTLOOK_H_

#include <optional>
#include <vector>

#include "models/scales/volatility/forecast/component_filter.h"
#include "models/scales/volatility/forecast/correlation_filter.h"
#include "models/scales/volatility/forecast/latent_density.h"

namespace corbayes {

// The normal laws of log volatilities: each asset's, and last the common one.
struct PathOutlook {
  Eigen::ArrayXd phi, noise, mean, variance;

  void advance() {
    mean *= phi;
    variance = phi * phi * variance + noise;
  }
};

// As in garch.h.
struct GarchOutlook {
  Eigen::ArrayXd alpha, beta, units, variance;

  void advance(const Eigen::ArrayXd& squares) {
    variance = 1 - alpha - beta + alpha * squares / units + beta * variance;
  }
};

// As in mean_returns.h. Column j of `lags` has asset j's coefficients, if there are any.
struct MeanOutlook {
  Vector next, constants;
  Matrix lags;

  bool has_lags() const { return lags.size() > 0; }
  void advance(const Vector& returns) {
    if (has_lags()) next = constants + crossprod(lags, returns);
  }
};

class Outlook {
 public:
  std::vector<Matrix> covariances;  // Of each regime; with t errors, the scale matrices.
  Matrix transitions;
  Vector regime_probs;
  double df = 0;
  MeanOutlook means;
  PathOutlook paths;
  GarchOutlook garch;
  // These two take the place of the errors' law, where there is one regime and no path.
  std::optional<CorrelationFilter> correlations;
  std::optional<ComponentFilter> components;

  // Of the day's errors.
  Matrix covariance() const;
  LatentDensity density(const Vector& y, Rng& rng) const;
  // Call it before copying an outlook from which many draws will be made.
  void find_roots();
  // Draws the day's returns. If any days are left, the outlook moves on to the next.
  Vector draw(Index days_left, Mixing& mixing, Rng& rng);
  // Given the scales of the day last drawn, the errors of some portfolios are the transpose of this
  // times standard normal variates. `exposures` has a column of weights for each.
  Matrix last_loadings(const Matrix& exposures) const;
  // Moves on with the day unknown. Scales and correlations that depend on it take their
  // expectations, which makes the result an approximation. The day's means have these `variances`.
  void skip(const Vector& variances);
  bool depends_on_returns() const;

 private:
  Vector sds(Index regime) const;
  Matrix error_scale(Index regime) const;
  void advance_latent();

  double days_per_root() const;

  std::vector<Matrix> roots_;
  std::vector<Vector> root_variances_;
  Index days_since_roots_ = 0;
  // The last day's errors were diag(last_sds_) times its regime's root times the whitened returns.
  Index last_regime_ = 0;
  Vector last_sds_;
  WhitenedScales last_whitened_;
};

}  // namespace corbayes

#endif  // CORBAYES_MODELS_SCALES_VOLATILITY_FORECAST_OUTLOOK_H_
