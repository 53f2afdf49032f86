// How the errors of one table's rows depend on those before them. Each row then has an innovation,
// and it is the innovations that are independent, with the precision of the table's matrix.
#ifndef CORBAYES_MODELS_ROW_DEPENDENCE_H_
#define CORBAYES_MODELS_ROW_DEPENDENCE_H_

#include "priors/matrix_sampler.h"

namespace corbayes {

// A normal law with a banded precision Q, as it is seen from one point.
struct BandedLaw {
  Vector gradient;  // Of the log density.
  Matrix band;      // Entry (t, m) is that of Q between the values t and t + m.

  Index bandwidth() const { return band.cols() - 1; }

  // The point has taken these steps.
  void follow_steps(const Vector& steps) {
    gradient -= band.col(0).cwiseProduct(steps);
    for (Index m = 1; m < band.cols(); ++m) {
      const Index pairs = steps.size() - m;
      gradient.head(pairs) -= band.col(m).head(pairs).cwiseProduct(steps.tail(pairs));
      gradient.tail(pairs) -= band.col(m).head(pairs).cwiseProduct(steps.head(pairs));
    }
  }

  // One value of the point has taken a step.
  void follow_step(Index t, double step) {
    gradient(t) -= band(t, 0) * step;
    for (Index m = 1; m < band.cols(); ++m) {
      if (t >= m) gradient(t - m) -= band(t - m, m) * step;
      if (t + m < gradient.size()) gradient(t + m) -= band(t, m) * step;
    }
  }
};

class RowDependence {
 public:
  virtual ~RowDependence() = default;

  // The errors of column j have changed.
  virtual void note_change(Index j) = 0;
  // Of the innovations.
  virtual Scatter scatter() = 0;
  // Of each row given those before it, up to a constant.
  virtual Vector row_log_likelihoods() = 0;

  // Of the errors of column j, given the other columns. It is valid until the next call.
  virtual BandedLaw& column_law(Index j) = 0;
  // Moves the missing cells of column j, given all the others.
  virtual void move_missing_cells(Index j, Rng& rng) = 0;
  // As that, and then draws auxiliary variables given which the column's errors are independent
  // normals. Sets their `centre`, and returns their one standard deviation.
  virtual double make_independent(Index j, Vector& centre, Rng& rng) = 0;
};

}  // namespace corbayes

#endif  // CORBAYES_MODELS_ROW_DEPENDENCE_H_
