// The coefficients of a regression with correlated normal errors. Their priors are independent
// normals, and a design that serves every variable has orthogonal columns; R brings any regression
// to this form.
#ifndef CORBAYES_MODELS_SHARED_REGRESSION_H_
#define CORBAYES_MODELS_SHARED_REGRESSION_H_

#include "math/band.h"
#include "math/kernels.h"
#include "models/shared/coefficient_prior.h"
#include "models/shared/design.h"
#include "priors/matrix_sampler.h"

namespace corbayes {

// All that complete data say, when each variable has its own coefficients.
struct RegressionSummary {
  Vector design_squares;  // The diagonal of X'X.
  Matrix least_squares;   // k x p.
  Scatter residual;       // About least squares.
  CoefficientPrior prior;
};

// For data that never change. No step's cost grows with the number of rows.
class SummaryRegression {
 public:
  SummaryRegression(RegressionSummary summary, Rng& rng);

  // Up to date within `bandwidth` of the diagonal.
  const Scatter& scatter(Index bandwidth);
  void update(const CurrentMatrix& matrix, Rng& rng);
  const Matrix& coefficients() const { return coefficients_; }
  void visit(Archive& archive) { archive.field("coef", coefficients_); }

 private:
  RegressionSummary summary_;
  Matrix coefficients_;
  Scatter scatter_;
  BandCholesky root_;
};

// For data that are in part latent, and for shared coefficients.
class RowRegression {
 public:
  RowRegression(const Kernels& kernels, Design design, CoefficientPrior prior, Vector start);

  const Design& design() const { return design_; }
  const Matrix& mean() const { return mean_; }
  void update(const Matrix& y, const CurrentMatrix& matrix, Rng& rng);
  // Where the precision of row i is the matrix's times weights(i). No weights are all one.
  void update(const Matrix& y, const Vector& weights, const CurrentMatrix& matrix, Rng& rng);
  const Kernels& kernels() const { return *kernels_; }
  const CoefficientPrior& prior() const { return prior_; }
  const Vector& coefficients() const { return coefficients_; }
  void visit(Archive& archive);

  // For coefficients that other rows have too. Adds these rows' information and linear term.
  void add_evidence(const Matrix& y, const Vector& weights, const Matrix& precision,
                    Matrix& information, Vector& linear);
  void set_coefficients(const Vector& coefficients);

 private:
  void add_shared_evidence(const Matrix& y, const Matrix& precision, Matrix& information,
                           Vector& linear);
  void find_design_products(const Vector& weights);
  void update_shared(const Matrix& y, const Matrix& precision, Rng& rng);

  const Kernels* kernels_;
  Design design_;
  CoefficientPrior prior_;
  Vector coefficients_;
  Matrix design_products_;  // For shared coefficients, block (j, l) is X_j'X_l.
  Matrix mean_, weighted_;
  BandCholesky root_;
};

// Overwrites the linear term b with a draw from N(A^-1 b, A^-1), where `root` factors A.
void draw_normal(const BandCholesky& root, Vector& linear, Rng& rng);

}  // namespace corbayes

#endif  // CORBAYES_MODELS_SHARED_REGRESSION_H_
