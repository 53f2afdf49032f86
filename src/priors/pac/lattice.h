// The likelihood of banded partial autocorrelations, one at a time.
//
// Start with f_j = b_j = e_j. For each lag in rising order, node (i, j) with z = atanh(PAC) sets
//   (f_j, b_i) <- (cosh(z) f_j - sinh(z) b_i, cosh(z) b_i - sinh(z) f_j).
// The final f_j are the rows of W, with W'W the precision matrix, and log|R| = -2 sum log cosh(z).
#ifndef CORBAYES_PRIORS_PAC_LATTICE_H_
#define CORBAYES_PRIORS_PAC_LATTICE_H_

#include <cmath>
#include <functional>

#include "priors/matrix_sampler.h"

namespace corbayes {

// Entry (i, lag - 1) is atanh of PAC (i, i + lag); the rest of each column is zero.
using PacBand = Matrix;

// Beyond this 1 - PAC^2 is about 1e-12, and the variables are numerically collinear.
inline constexpr double kLargestFisherZ = 14;

// Accurate for tiny z too, which a prior with a tiny variance multiplies by a huge shape.
struct Hyperbolic {
  explicit Hyperbolic(double z) {
    const double q = z * z;
    if (q < kMostSeriesSquare) {
      excess = q * (1.0 / 2 +
                    q * (1.0 / 24 + q * (1.0 / 720 + q * (1.0 / 40320 + q * (1.0 / 3628800)))));
      s = z * (1 + q * (1.0 / 6 + q * (1.0 / 120 + q * (1.0 / 5040 + q * (1.0 / 362880)))));
    } else {
      const double e = std::exp(z);
      s = (e - 1 / e) / 2;
      excess = (e + 1 / e) / 2 - 1;
    }
    c = 1 + excess;
  }
  double log_c() const {
    const double x = excess;
    if (x > kMostSeriesSquare / 2) return std::log(c);
    return x - x * x *
                   (1.0 / 2 -
                    x * (1.0 / 3 - x * (1.0 / 4 - x * (1.0 / 5 - x * (1.0 / 6 - x * (1.0 / 7))))));
  }

  // Up to this square, the Taylor series are right to 1e-14.
  static constexpr double kMostSeriesSquare = 0.03;

  double c, s, excess;  // cosh(z), sinh(z) and cosh(z) - 1.
};

// W is linear in one node's (c, s), so up to a constant the log likelihood of its z is
// n log c + squares c^2 + cross c s + by_c c + by_s s.
struct SiteLikelihood {
  double n, squares, cross, by_c, by_s;
  double sample_pac;             // The correlation of the node's two inputs in the data.
  bool has_latent_rows = false;  // As in Lattice.

  // The part after n log c, less its value at zero.
  double fit(const Hyperbolic& h) const {
    return h.s * (squares * h.s + cross * h.c + by_s) + by_c * h.excess;
  }
};

class Lattice {
 public:
  using SiteUpdate = std::function<double(const SiteLikelihood&, Index lag, double z)>;

  Lattice(Index order, Index bandwidth);

  // Replaces each z in turn by update(its likelihood, its lag, z), at O(bandwidth^2) a site.
  void sweep(const Scatter& scatter, PacBand& z, const SiteUpdate& update);
  double log_likelihood(const Scatter& scatter, const PacBand& z);
  // Sets the band of `precision`, and returns its log determinant.
  double fill_precision(const PacBand& z, Matrix& precision);

  bool has_latent_rows = false;  // Whether the scatter is soon to be drawn again.

 private:
  void reset_residuals();
  void advance_node(Index i, Index lag, const Hyperbolic& h);
  double filter(const PacBand& z);
  void times_row(const Scatter& scatter, Index j, double* out) const;
  void start_sweep(const Scatter& scatter, const PacBand& z);
  void find_sensitivities(const PacBand& z);
  SiteLikelihood site(Index i, Index lag, const Hyperbolic& now, double n);
  void change_node(Index i, Index lag, double c_change, double s_change);
  void apply_changes(Index next_origin);
  Index reach(Index i, Index lag) const;

  Index order_, bandwidth_;
  // Column j holds entries j - bandwidth to j + bandwidth of a vector, so that every vector that a
  // node meets is one contiguous run.
  Matrix forward_, backward_;            // f_j and b_j.
  Matrix forward_sums_, backward_sums_;  // S f_j and S b_j.
  Matrix final_sums_;                    // S f_j for the final f_j.
  // For each node, how rows j, j + 1, ... of W depend on its two outputs.
  std::vector<Matrix> by_forward_, by_backward_;
  Matrix pair_;
  // `final_sums_` lacks the product of the first `held_` columns of these. Their rows are for the
  // variables from `origin_` - bandwidth on, and for the rows of W from `origin_` on.
  Matrix held_sums_, held_weights_;
  Index origin_ = 0, held_ = 0, held_rows_ = 0;
};

}  // namespace corbayes

#endif  // CORBAYES_PRIORS_PAC_LATTICE_H_
