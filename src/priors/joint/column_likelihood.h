// One group's likelihood, as a function of the partial correlations r of variable j.
//
// Let C be the identity less the partial correlations, and W the inverse of C without j. The
// variance inflation factor of j is v = 1 / (1 - r'W r). The likelihood is nearly normal in
// u = r sqrt(v), for which v = 1 + u'W u.
#ifndef CORBAYES_PRIORS_JOINT_COLUMN_LIKELIHOOD_H_
#define CORBAYES_PRIORS_JOINT_COLUMN_LIKELIHOOD_H_

#include <memory>

#include "priors/matrix_sampler.h"

namespace corbayes {

class ColumnLikelihood {
 public:
  virtual ~ColumnLikelihood() = default;

  // Both must outlive the sweep. Throws SingularMatrix.
  void start_sweep(const Matrix& partials, const Scatter& scatter);
  void begin(Index j);
  // Minus infinity if C would not be positive definite.
  double log_density(ConstVectorRef r, VectorRef gradient);
  // About minus the Hessian of that at its mode. It does not depend on the column.
  const Matrix& information() const { return information_; }
  // Takes the new column from the partial correlations.
  void finish();
  // Finds the inverse of C and its determinant afresh, after a sweep.
  void finish_sweep(Rng& rng);

  // The group's precision is T C T, and this is the diagonal of T.
  Vector scales;
  double log_det_unscaled() const { return log_det_; }

 protected:
  // The log density is about linear'u - weight u'W u / 2.
  struct NormalForm {
    double weight;
    Vector linear;
  };

  virtual NormalForm begin_column(double inflation) = 0;
  // As a function of u, given w = W u.
  virtual double evaluate(const Vector& u, const Vector& w, Vector& gradient) = 0;
  virtual void follow_inflation(double inflation) = 0;
  virtual void update_scales(Rng& rng) = 0;

  const Matrix* partials_ = nullptr;
  const Scatter* scatter_ = nullptr;
  Index j_ = 0;
  Matrix inverse_;  // Of C. Within a column it is W, with zeros in row and column j.

 private:
  void invert();

  double log_det_ = 0;
  Matrix information_;
  Vector u_, w_, by_u_;
};

// The T_j^2 are gamma with this shape and these rates.
std::unique_ptr<ColumnLikelihood> likelihood_with_scales(double shape, const Vector& rates);
// The variances are one, which fixes T.
std::unique_ptr<ColumnLikelihood> likelihood_of_correlations(Index order);

}  // namespace corbayes

#endif  // CORBAYES_PRIORS_JOINT_COLUMN_LIKELIHOOD_H_
