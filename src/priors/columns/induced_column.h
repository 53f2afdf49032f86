// One column of a precision matrix K, where the likelihood sees only the correlations.
//
// Let V be the inverse of the rest of K, and g the inverse of variable j's standard deviation,
// which is held fixed. The position u is the column over g. With w = V u, the diagonal entry is
// g^2 (1 + u'w), the other variances are s^2 = diag(V) + w^2, and the log likelihood is
//
//   n sum log s - (s'(K o S) s + 2 sum u_i s_i S_ij + (1 + u'w) S_jj) / 2,
//
// over the other variables. Its curvature is about S_jj V, as it is when the scales are free.
#ifndef CORBAYES_PRIORS_COLUMNS_INDUCED_COLUMN_H_
#define CORBAYES_PRIORS_COLUMNS_INDUCED_COLUMN_H_

#include <optional>

#include "math/hamiltonian.h"
#include "priors/matrix_sampler.h"

namespace corbayes {

// Given the rest of K and its determinant, a column k with d edges has the prior density
// K_jj^(power + d power_per_edge) exp(-rate K_jj - linear'k), times that of any slab.
struct ColumnLaw {
  // The entries x = k / sqrt(K_jj) have the density exp(-precision'x^2 / 2 - linear'x).
  struct Slab {
    Vector precision, linear;
    double inflation = 1;  // A guess at 1 + u'w for the metric, which must not depend on u.
  };

  double power, power_per_edge, rate;
  Vector linear;
  std::optional<Slab> slab = std::nullopt;
};

class InducedColumn final : private CholeskyMetricTarget {
 public:
  // Both must outlive the sweep, which writes to `precision`. Throws SingularMatrix. Only the first
  // `standardised` variables have unit variances in the scatter; the rest have s = 1.
  void start_sweep(Matrix& precision, const Scatter& scatter, Index standardised);
  void begin(Index j, const Indices& neighbours, ColumnLaw law);
  // Proposes the birth or the death of the edge to k, which has these log odds apart from the
  // ColumnLaw, and says whether it passed. If so, toggle() may make it.
  bool passes_toggle(Index k, double log_prior_odds, Rng& rng);
  void toggle(Index k);
  void move_entries(Rng& rng, const Phase& phase);
  void finish();
  void visit(Archive& archive) { hamiltonian_.visit(archive, "induced"); }

 private:
  struct Point {
    Vector u, w, gradient;
    double edges = 0, log_density = 0;
  };
  // The normal approximation along an edge's direction, with the entry itself as the coordinate.
  struct Guess {
    double mean, precision, log_odds;
  };

  double log_density(const Vector& position, Vector& gradient) override;
  void evaluate(Point& point);
  void add_slab(const ColumnLaw::Slab& slab, double diagonal, Point& point) const;
  void sweep_entry(Index k);
  Guess guess(const Point& point, Index k, double pivot) const;
  void stretch(Rng& rng);

  Matrix* precision_ = nullptr;
  const Scatter* scatter_ = nullptr;
  Matrix covariance_;  // V, between begin() and finish().
  Matrix swept_;       // V and the ridge, swept on the neighbours.
  Vector ridge_;       // The slab's curvature.
  Matrix quadratic_, metric_;
  Index j_ = 0, unstandardised_ = 0;
  Indices free_;
  ColumnLaw law_{};
  double inverse_sd_ = 1, weight_ = 1;  // g, and the curvature's multiple of V.
  Vector cross_, squared_cors_;         // Column j of the scatter, and its squared correlations.
  Point current_, proposed_;
  Vector direction_, sd_, by_sd_, left_, right_;
  Hamiltonian hamiltonian_;
};

}  // namespace corbayes

#endif  // CORBAYES_PRIORS_COLUMNS_INDUCED_COLUMN_H_
