// The coefficients of a vector autoregression, under a spike and slab prior.
//
// Each is zero, or normal with mean zero. At each lag, the variables' own coefficients are one
// class and the others another. A class has a uniform prior on its share of non-zero coefficients,
// and an inverse gamma prior on its slab's variance. Each unit may also have its own coefficients,
// which are independent normals about those, with half-normal standard deviations.
#ifndef CORBAYES_MODELS_TERMS_LAGS_LAG_COEFFICIENTS_H_
#define CORBAYES_MODELS_TERMS_LAGS_LAG_COEFFICIENTS_H_

#include <string>

#include "math/matrix_batch.h"
#include "priors/matrix_sampler.h"

namespace corbayes {

// These are for variables that have been divided by their `units`.
struct LagPrior {
  Vector units;
  double slab_shape;
  double own_slab_rate, cross_slab_rate;
  double spread_scale;  // Of the half-normal.
};

class LagCoefficients {
 public:
  // With a `unit_count` of zero, there is one set of coefficients for all the rows.
  LagCoefficients(LagPrior prior, Index order, Index unit_count, Rng& rng);

  // Gives the rows of a unit, or all the rows as unit zero, for the next update.
  void read_rows(Index unit, ConstMatrixRef past, ConstMatrixRef present);
  // The innovations have this `precision`.
  void update(const Matrix& precision, Rng& rng);
  // A_1 to A_m, side by side.
  Matrix of_unit(Index unit) const;

  double cost() const;
  // The variables have been divided by `sd`, and the draws are for them as they were.
  void record(const std::string& family, const Vector& sd, Trace& trace) const;
  void visit(Archive& archive);

 private:
  Index variables() const { return common_.rows(); }
  Index class_of(Index j, Index c) const;
  double unit_of(Index j, Index c) const;
  void update_coefficient(Index j, Index c, const Matrix& precision, Rng& rng);
  double draw_spread(Index j, Index c, Rng& rng);
  double draw_common(Index j, Index c, double information, double linear, Rng& rng);
  void update_slabs(Rng& rng);

  LagPrior prior_;
  bool varies_;
  Matrix common_, spreads_;
  Vector slab_variances_, included_;  // Of each class. The second counts its non-zero members.
  // Of each unit: its coefficients, X'X for its past X, and U'X for its innovations U.
  MatrixBatch own_, squares_, products_;
  // Each unit's log likelihood in one coefficient b is linear_ b - information_ b^2 / 2.
  Eigen::ArrayXd information_, linear_;
  Vector work_;
};

}  // namespace corbayes

#endif  // CORBAYES_MODELS_TERMS_LAGS_LAG_COEFFICIENTS_H_
