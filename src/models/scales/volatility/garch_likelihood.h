// The likelihood of GARCH scales, with the days' weights integrated out. The vector kernels take
// the assets together, so each table here has a column per day, and is padded with idle assets.
#ifndef CORBAYES_MODELS_SCALES_VOLATILITY_GARCH_LIKELIHOOD_H_
#define CORBAYES_MODELS_SCALES_VOLATILITY_GARCH_LIKELIHOOD_H_

#include <vector>

#include "models/scales/volatility/asset_scales.h"

namespace corbayes {

// Of v <- constant + alpha shock + beta v, for each asset or for each candidate of one asset. A
// return over its scale is multiplied by `factor`.
struct GarchParameters {
  explicit GarchParameters(Index count);
  GarchLaws laws() const { return {constant.data(), alpha.data(), beta.data(), factor.data()}; }

  Vector constant, alpha, beta, factor;
};

class GarchLikelihood {
 public:
  // `days` must outlive this. `units` has the variance that scales each asset's shocks.
  GarchLikelihood(const Days& days, const Vector& units);

  // Finds the variances under the `parameters`.
  void filter();
  // Takes the returns and the matrices as they now are, for all that follows.
  void take(const MarketState& market);
  // Under the `parameters`. It also finds the derivatives.
  double log_likelihood();

  // For asset j's `candidates`, given the days' weights and the other assets. A candidate with the
  // factor f has the log likelihood n log f - log_variances / 2 - f^2 squares - f cross.
  GarchSums candidate_sums(Index j, const GarchParameters& candidates);
  // Follows a change in asset j's `parameters`, as far as the other assets' candidates need.
  void follow_asset(Index j);

  double variance(Index t, Index j) const { return variances_(j, t); }
  // The squared return over its unit, or the variance on a day without one.
  double shock(Index t, Index j) const { return reacts(t, j) ? shocks_(j, t) : variances_(j, t); }
  bool reacts(Index t, Index j) const { return shocks_(j, t) >= 0; }
  // A gap over its scale, as it was taken.
  double gap(Index t, Index j) const { return values_(j, t); }
  // With a row per day, and without the factors.
  void find_inverse_scales(Matrix& out) const;

  GarchParameters parameters;
  Vector by_alpha, by_beta, by_log_factor;

 private:
  GarchDays kernel_days() const;
  GarchPaths kernel_paths();
  // Calls use(K, first, count) on each run of days in one regime.
  template <typename Use>
  void for_each_run(Use use) const;
  void multiply_by_precision();

  const Days& days_;
  const MarketState* market_ = nullptr;
  Vector counts_;
  Matrix shocks_, held_, values_, variances_, scaled_, products_;
  std::vector<Matrix> precisions_;
  Vector log_variance_sums_, squares_, work_;
  Matrix shocks_by_asset_, of_asset_;  // These two have a row per day.
};

}  // namespace corbayes

#endif  // CORBAYES_MODELS_SCALES_VOLATILITY_GARCH_LIKELIHOOD_H_
