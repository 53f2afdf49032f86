// RcppParallel, as a system header: its older versions use a class that C++17 deprecates.
#ifndef CORBAYES_CHAIN_RCPP_PARALLEL_H_
#define CORBAYES_CHAIN_RCPP_PARALLEL_H_

#pragma GCC system_header

#include <RcppParallel.h>

#endif  // CORBAYES_CHAIN_RCPP_PARALLEL_H_
