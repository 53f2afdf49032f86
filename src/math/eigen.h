// Eigen, as a system header: on x86 it draws hundreds of harmless warnings about vector types.
#ifndef CORBAYES_MATH_EIGEN_H_
#define CORBAYES_MATH_EIGEN_H_

#pragma GCC system_header

#include <Eigen/Core>

#endif  // CORBAYES_MATH_EIGEN_H_
