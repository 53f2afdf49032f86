// The linear assignment problem, by shortest augmenting paths, in O(k^3). Relabelling solves one
// for each draw in each round, and from R, clue::solve_LSAP() makes that 9 to 12 times as slow.
#ifndef CORBAYES_MATH_ASSIGNMENT_H_
#define CORBAYES_MATH_ASSIGNMENT_H_

#include "math/linalg.h"

namespace corbayes {

// For each row of the square, finite `cost`, its own column, so that the total is least.
Indices cheapest_assignment(const Matrix& cost);

}  // namespace corbayes

#endif  // CORBAYES_MATH_ASSIGNMENT_H_
