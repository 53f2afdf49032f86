#include <corbayes/sampler.h>

#include <Rcpp/Lightest>
#include <vector>

// A column for each step, with its matrix.
extern "C" SEXP run_chain(SEXP handle, SEXP scatter, SEXP n, SEXP steps) {
  BEGIN_RCPP
  const corbayes::Sampler sampler(handle);
  std::vector<double> precision(sampler.order() * sampler.order());
  Rcpp::NumericMatrix draws(sampler.order() * sampler.order(), Rf_asInteger(steps));
  for (int step = 0; step < draws.ncol(); ++step) {
    sampler.advance(REAL(scatter), Rf_asReal(n), &draws(0, step), precision.data());
  }
  return draws;
  END_RCPP
}
