// The linear assignment problem, by shortest augmenting paths, in O(k^3).
#ifndef CORBAYES_MATH_ASSIGNMENT_H_
#define CORBAYES_MATH_ASSIGNMENT_H_

#include "math/linalg.h"

namespace corbayes {

// For each row of the square, finite `cost`, its own column, so that the total is least.
Indices cheapest_assignment(const Matrix& cost);

}  // namespace corbayes

#endif  // CORBAYES_MATH_ASSIGNMENT_H_
