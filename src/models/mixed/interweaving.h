// Moves the random effects together with their covariance, holding the standardised effects fixed
// (Yu and Meng 2011). Where the rows say little of an effect, the two would otherwise pin each
// other.
#ifndef CORBAYES_MODELS_MIXED_INTERWEAVING_H_
#define CORBAYES_MODELS_MIXED_INTERWEAVING_H_

#include "models/mixed/unit_effects.h"
#include "models/shared/scales.h"

namespace corbayes {

class Interweaving {
 public:
  // `residuals` are about x'beta + z'b. `units` and `effects` must outlive this.
  Interweaving(const UnitEffects& units, Matrix& effects, const Vector& residuals, double variance);

  // Multiplies each effect by a factor, if the prior has a law for its scales.
  void stretch(MatrixSampler& matrix, Rng& rng);
  // Adds to each effect a multiple of another, if the prior allows any covariance.
  void shear(FreeScales& matrix, Rng& rng);

 private:
  // The log likelihood of adding c times effect k to effect j is c (slope - c bend / 2).
  struct Line {
    double slope, bend;
    double at(double c) const { return c * (slope - c * bend / 2); }
  };
  Line along(Index j, Index k) const;
  void add(Index j, Index k, double c);

  const UnitEffects& units_;
  Matrix& effects_;
  Matrix pulls_;  // Each unit's Z' times its residuals.
  double variance_;
};

}  // namespace corbayes

#endif  // CORBAYES_MODELS_MIXED_INTERWEAVING_H_
