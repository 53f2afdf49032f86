// The cutpoints of ordinal outcomes. Level k, counted from zero, lies between boundaries k and k
// + 1. Boundary 1 is zero, so a binary outcome has no free cutpoint.
#ifndef CORBAYES_MODELS_PROBIT_CUTPOINTS_H_
#define CORBAYES_MODELS_PROBIT_CUTPOINTS_H_

#include <cmath>
#include <limits>

#include "math/linalg.h"

namespace corbayes {

// The free cutpoints are one variable's after another's or, if `shared`, one set for all.
struct Levels {
  Indices counts;
  bool shared;

  Index first_cutpoint(Index j) const {
    Index first = 0;
    for (Index k = 0; k < j && !shared; ++k) first += counts[k] - 2;
    return first;
  }
  Index cutpoint_count() const { return first_cutpoint(length(counts) - 1) + counts.back() - 2; }

  Vector boundaries(ConstVectorRef cutpoints, Index j) const {
    Vector all(counts[j] + 1);
    all.head(2) << -std::numeric_limits<double>::infinity(), 0;
    all.segment(2, counts[j] - 2) = cutpoints.segment(first_cutpoint(j), counts[j] - 2);
    all(counts[j]) = -all(0);
    return all;
  }

  // The interval of each cell of `y`, which is the whole line where that is NaN.
  void bound(const Matrix& y, ConstVectorRef cutpoints, Matrix& lower, Matrix& upper) const {
    lower.resize(y.rows(), y.cols());
    upper.resize(y.rows(), y.cols());
    for (Index j = 0; j < y.cols(); ++j) {
      const Vector all = boundaries(cutpoints, j);
      for (Index i = 0; i < y.rows(); ++i) {
        const bool absent = std::isnan(y(i, j));
        lower(i, j) = all(absent ? 0 : static_cast<Index>(y(i, j)));
        upper(i, j) = all(absent ? counts[j] : static_cast<Index>(y(i, j)) + 1);
      }
    }
  }
};

}  // namespace corbayes

#endif  // CORBAYES_MODELS_PROBIT_CUTPOINTS_H_
