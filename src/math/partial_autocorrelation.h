// Maps between a correlation matrix and its partial autocorrelations (PACs), which are held in a
// symmetric matrix with a unit diagonal. PAC (i, j) is the correlation of the residuals of j and i
// on the variables between them: the forward residual f_j and the backward residual b_i.
#ifndef CORBAYES_MATH_PARTIAL_AUTOCORRELATION_H_
#define CORBAYES_MATH_PARTIAL_AUTOCORRELATION_H_

#include "math/linalg.h"

namespace corbayes {

// Uses rotations alone, so it is accurate however close the PACs are to -1 and 1.
Matrix pac_to_correlation(const Matrix& pac);

// The inverse of that matrix. It is zero beyond the greatest lag with a non-zero PAC.
Matrix pac_to_precision(const Matrix& pac);

// Throws SingularMatrix.
Matrix correlation_to_pac(const Matrix& correlation);

}  // namespace corbayes

#endif  // CORBAYES_MATH_PARTIAL_AUTOCORRELATION_H_
