// Maximum likelihood for the proportional odds model, which with two levels is logistic regression:
// the log odds of being above level k are x'b - c_k.
#ifndef CORBAYES_MATH_CUMULATIVE_LOGIT_H_
#define CORBAYES_MATH_CUMULATIVE_LOGIT_H_

#include "math/linalg.h"

namespace corbayes {

struct LogitFit {
  Vector coefficients, variances;
};

// The levels are the distinct values of `y`, and `x` has no intercept. With one level the results
// are NaN. A coefficient that the data do not bound ends with a huge variance.
LogitFit fit_cumulative_logit(const Matrix& x, ConstVectorRef y);

}  // namespace corbayes

#endif  // CORBAYES_MATH_CUMULATIVE_LOGIT_H_
