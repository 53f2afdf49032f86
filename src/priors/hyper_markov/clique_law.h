// The CIW and CW laws of a correlation matrix (Gaskins 2019, Lemmas 1 and 2). On q variables both
// have the form  log f(R) = constant(q) + det_power(q) log|R| - diagonal_power(q) sum log K_ii,
// with K the inverse of R.
#ifndef CORBAYES_PRIORS_HYPER_MARKOV_CLIQUE_LAW_H_
#define CORBAYES_PRIORS_HYPER_MARKOV_CLIQUE_LAW_H_

#include "graph/cliques.h"
#include "math/linalg.h"

namespace corbayes {

// Variables explained by their parents to within this variance are numerically collinear, and
// such matrices are given no mass.
inline constexpr double kLeastResidualVariance = 1e-12;

struct CliqueLaw {
  bool inverse;  // CIW if so, else CW.
  double delta;
  // Two laws of the same form, without their constants. `kGivenScales` is the inverse Wishart given
  // its variances, less the exponential term, which acts as a scatter. `kFlat` has no powers.
  enum class Form { kMarginal, kGivenScales, kFlat } form = Form::kMarginal;

  double det_power(Index q) const {
    if (form == Form::kFlat) return 0;
    return inverse ? -delta / 2 - static_cast<double>(q) : (delta - static_cast<double>(q) - 1) / 2;
  }
  double diagonal_power(Index q) const {
    return inverse && form == Form::kMarginal ? wishart_df(q) / 2 : 0;
  }
  // The degrees of freedom of the (inverse) Wishart behind the law: its worth in observations.
  double wishart_df(Index q) const { return inverse ? delta + static_cast<double>(q) - 1 : delta; }
  double log_constant(Index q) const;

  // Minus infinity where the matrix is not positive definite. `of_inverse` adds the Jacobian of
  // MovableCorrelation::log_density(), and leaves out the constant.
  double log_density(Matrix correlation, bool of_inverse = false) const;
  // The hyper law: the product over cliques divided by that over separators.
  double log_density(const Matrix& correlation, const Cliques& cliques,
                     bool of_inverse = false) const;
};

}  // namespace corbayes

#endif  // CORBAYES_PRIORS_HYPER_MARKOV_CLIQUE_LAW_H_
