// The cells of a table that were not observed, marked NaN.
#ifndef CORBAYES_MODELS_SHARED_MISSING_VALUES_H_
#define CORBAYES_MODELS_SHARED_MISSING_VALUES_H_

#include <vector>

#include "math/linalg.h"
#include "math/random.h"

namespace corbayes {

// The rows that lack the same variables.
struct MissingPattern {
  Indices rows, observed, missing;
};

std::vector<MissingPattern> missing_patterns(const Matrix& y);

// Redraws the missing cells of `residual`, whose rows are N(0, precision^-1), a row at a time.
void impute(const std::vector<MissingPattern>& patterns, const Matrix& precision, Matrix& residual,
            Rng& rng);

}  // namespace corbayes

#endif  // CORBAYES_MODELS_SHARED_MISSING_VALUES_H_
