// The map from a standardised t variate to its normal score, z = qnorm(pt(x, df)).
#ifndef CORBAYES_MATH_NORMAL_SCORES_H_
#define CORBAYES_MATH_NORMAL_SCORES_H_

#include "math/kernels.h"
#include "math/linalg.h"

namespace corbayes {

// Fills `out` with the score and log density of each point of `x`, and their derivatives. An
// infinite `df` is the normal. The scores are within 1e-8 of the exact ones: they come from a
// tabulated series where it has that accuracy, and from the exact function elsewhere.
void normal_scores(const Kernels& kernels, ConstVectorRef x, double df, const ScoreArrays& out);

// The arrays of normal_scores() for `p` variables of `n` points each.
struct ScoreMatrices {
  ScoreMatrices(Index n, Index p)
      : z(n, p), z_by_x(n, p), z_by_df(n, p), f(n, p), f_by_x(n, p), f_by_df(n, p) {}

  ScoreArrays column(Index j) {
    return {&z(0, j), &z_by_x(0, j), &z_by_df(0, j), &f(0, j), &f_by_x(0, j), &f_by_df(0, j)};
  }

  Matrix z, z_by_x, z_by_df, f, f_by_x, f_by_df;
};

}  // namespace corbayes

#endif  // CORBAYES_MATH_NORMAL_SCORES_H_
