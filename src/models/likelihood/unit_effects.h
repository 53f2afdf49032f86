// Rows y = x'beta + z'b + e, where each unit has its own effects b ~ N(0, K^-1) and the errors are
// independent normals of one variance.
#ifndef CORBAYES_MODELS_LIKELIHOOD_UNIT_EFFECTS_H_
#define CORBAYES_MODELS_LIKELIHOOD_UNIT_EFFECTS_H_

#include "math/linalg.h"
#include "math/random.h"

namespace corbayes {

struct MixedRows {
  Vector y;
  Matrix x, z;
  Indices unit;  // Of each row, below `units`. A unit may have no row.
  Index units;
};

// The law of each unit's effects given its rows, whose precision is K + Z'Z / variance = U'U.
// Matrices of effects have a column for each unit.
class UnitEffects {
 public:
  explicit UnitEffects(MixedRows rows);

  const MixedRows& rows() const { return rows_; }
  Index order() const { return rows_.z.cols(); }
  // Each unit's Z'v.
  Matrix products(ConstVectorRef v) const;
  Vector fixed_residuals(const Vector& coefficients) const;

  // Finds each U, which the functions below use. Throws SingularMatrix.
  void factor(const Matrix& precision, double variance);
  // Each unit's U'^-1 Z'r / variance, for the `residuals` r about x'beta.
  Matrix scores(const Vector& residuals) const;
  // The effects' means, from their `scores`; or with standard normals added to those, a draw.
  Matrix effects(Matrix scores) const;
  // Of each unit's rows, with its effects integrated out.
  Vector log_densities(const Vector& residuals, double log_det_precision) const;

 private:
  auto root(Index unit) const { return roots_.middleCols(unit * order(), order()); }

  MixedRows rows_;
  Matrix squares_, roots_;
  double variance_ = 1;
};

}  // namespace corbayes

#endif  // CORBAYES_MODELS_LIKELIHOOD_UNIT_EFFECTS_H_
