// The mean X B of a multivariate regression, in which each variable has its own coefficients.
#ifndef CORBAYES_MODELS_REGRESSION_H_
#define CORBAYES_MODELS_REGRESSION_H_

#include "priors/matrix_sampler.h"

namespace corbayes {

// The columns of X are orthogonal, and the coefficients of variable j are independent
// N(0, 1 / prior_precision(j)). R brings any design to this form.
struct RegressionSummary {
  Vector design_squares;  // The diagonal of X'X.
  Matrix least_squares;   // k x p.
  Scatter residual;       // About least squares.
  Vector prior_precision;
};

// The coefficients under normal errors. No step's cost grows with the number of rows.
class NormalRegression {
 public:
  NormalRegression(RegressionSummary summary, Rng& rng);

  Scatter scatter() const;
  void update(const Matrix& precision, Rng& rng);
  const Matrix& coefficients() const { return coefficients_; }
  void visit(Archive& archive) { archive.field("coef", coefficients_); }

 private:
  RegressionSummary summary_;
  Matrix coefficients_;
};

}  // namespace corbayes

#endif  // CORBAYES_MODELS_REGRESSION_H_
