// What each day says of a log volatility x that scales m of its returns.
//
// With normal errors the log likelihood is -(m x + q exp(-x)) / 2 - b exp(-x / 2). Here q is z'K z
// over those returns, and b is their cross term with the others. With t errors, for a path of all
// the returns, it is -(m x + (df + m) log(1 + q exp(-x) / df)) / 2.
#ifndef CORBAYES_MODELS_SCALES_VOLATILITY_PATH_LIKELIHOOD_H_
#define CORBAYES_MODELS_SCALES_VOLATILITY_PATH_LIKELIHOOD_H_

#include <limits>

#include "models/scales/volatility/simulation_smoother.h"

namespace corbayes {

struct PathLikelihood {
  Vector counts, squares;  // m and q, which are zero on a day without returns.
  Vector cross;            // b, or empty.
  double df = std::numeric_limits<double>::infinity();
  mutable Vector work;

  double on_day(Index t, double x) const;
  double on_days(const Vector& path, Index first, Index count) const;
  // A first guess at the path, and a normal approximation of the likelihood there.
  void guess(Vector& path, GaussianPath& gaussian) const;
  // Gives `gaussian` the gradient at `path`, and the curvature or, where that is too small, a
  // floor.
  void expand(const Vector& path, GaussianPath& gaussian) const;
};

}  // namespace corbayes

#endif  // CORBAYES_MODELS_SCALES_VOLATILITY_PATH_LIKELIHOOD_H_
