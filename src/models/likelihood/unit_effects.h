// Rows y = x'beta + z'b + e, where each unit has its own effects b ~ N(0, K^-1) and the errors are
// independent normals of one variance.
#ifndef CORBAYES_MODELS_LIKELIHOOD_UNIT_EFFECTS_H_
#define CORBAYES_MODELS_LIKELIHOOD_UNIT_EFFECTS_H_

#include "math/matrix_batch.h"

namespace corbayes {

struct MixedRows {
  Vector y;
  Matrix x, z;
  Indices unit;  // Of each row, below `units`. A unit may have no row.
  Index units;
};

// The law of each unit's effects given its rows, whose precision is K + Z'Z / variance = U'U.
// Matrices of effects have a row for each unit.
class UnitEffects {
 public:
  // `rows` must outlive this.
  explicit UnitEffects(const MixedRows& rows);

  // Sets the parameters at which the functions below are taken. Throws SingularMatrix.
  void condition(const Vector& coefficients, const Matrix& precision, double variance);
  // Returns the effects' means if the `noise` is zero, and a draw if it is standard normal.
  Matrix effects(Matrix noise) const;
  // Returns the log density of each unit's rows, with its effects integrated out.
  Vector log_densities(double log_det_precision) const;

 private:
  const MixedRows& rows_;
  MatrixBatch squares_, roots_;
  Matrix scores_;             // U'^-1 Z'r / variance, for the residuals r about x'beta.
  Vector row_log_densities_;  // At effects of zero.
};

}  // namespace corbayes

#endif  // CORBAYES_MODELS_LIKELIHOOD_UNIT_EFFECTS_H_
