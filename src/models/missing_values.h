// The cells of a table that were not observed, marked NaN.
#ifndef CORBAYES_MODELS_MISSING_VALUES_H_
#define CORBAYES_MODELS_MISSING_VALUES_H_

#include <vector>

#include "math/linalg.h"
#include "math/random.h"
#include "priors/stored_matrices.h"

namespace corbayes {

// The rows that lack the same variables.
struct MissingPattern {
  Indices rows, observed, missing;
};

std::vector<MissingPattern> missing_patterns(const Matrix& y);

// The pattern's rows of `table`, in these columns.
Matrix pattern_cells(const Matrix& table, const MissingPattern& pattern, const Indices& columns);

// Sets the inverse covariance of some variables under the reader's draw, and returns its log
// determinant.
double marginal_precision(MatrixReader& reader, const Indices& variables, Matrix& precision);

// Redraws the missing cells of `residual`, whose rows are N(0, precision^-1).
void impute(const std::vector<MissingPattern>& patterns, const Matrix& precision, Matrix& residual,
            Rng& rng);

}  // namespace corbayes

#endif  // CORBAYES_MODELS_MISSING_VALUES_H_
