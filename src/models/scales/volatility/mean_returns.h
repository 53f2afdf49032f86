// The means of the returns: a constant for each asset, and perhaps a regression on the returns that
// were reported the day before, with zero for a missing one.
//
// In units of the assets' standard deviations, each constant is standard normal and each lagged
// coefficient is normal with mean zero and the standard deviation s, which is half-normal.
#ifndef CORBAYES_MODELS_SCALES_VOLATILITY_MEAN_RETURNS_H_
#define CORBAYES_MODELS_SCALES_VOLATILITY_MEAN_RETURNS_H_

#include <optional>

#include "math/hamiltonian.h"
#include "models/scales/volatility/day_matrices.h"
#include "models/scales/volatility/days.h"

namespace corbayes {

struct MeanPrior {
  Vector sds;                       // Of the assets.
  std::optional<double> lag_scale;  // That of the prior on s, if there are lags.
};

// The scales differ by day and asset, so the normal conditional of all the coefficients has no
// Kronecker form. One that is near it is the metric of a Hamiltonian step.
class MeanReturns final : private HamiltonianTarget {
 public:
  // `days` must outlive this.
  MeanReturns(MeanPrior prior, Days& days, Rng& rng);

  // With a row per day.
  Matrix means() const;
  // The returns times their `inverse_scales` are normal with the precision K.
  void update(const Matrix& inverse_scales, DayMatrices& matrices, Rng& rng, const Phase& phase);
  double cost() const;
  void record(Trace& trace) const;
  void visit(Archive& archive);

 private:
  Index terms() const { return design_.cols(); }
  Vector prior_sds() const;
  // In the unit of the returns, given the coefficients over their prior standard deviations.
  Matrix coefficients(const Vector& position) const;
  void find_metric();
  void update_lag_sd(Rng& rng);

  double log_density(const Vector& position, Vector& gradient) override;
  void apply_root(Vector& x) override;
  void apply_root_transposed(Vector& x) override;

  MeanPrior prior_;
  Days& days_;
  Matrix design_;  // A constant, and any lagged returns over their standard deviations.
  Vector position_;
  double lag_sd_ = 1;
  Hamiltonian hamiltonian_;
  // These belong to the update under way. The metric has the eigenvectors of its two factors, and
  // the inverse root of each product of their eigenvalues plus one.
  DayMatrices* matrices_ = nullptr;
  Matrix held_scales_, without_means_, standardised_, products_;
  Matrix term_vectors_, asset_vectors_, inverse_roots_;
};

}  // namespace corbayes

#endif  // CORBAYES_MODELS_SCALES_VOLATILITY_MEAN_RETURNS_H_
