// The Wishart family of priors on covariance matrices.
#include "convert.h"
#include "priors/wishart/hiw.h"

using namespace corbayes;

// [[Rcpp::export(rng = false)]]
SEXP cpp_hiw_prior(double delta, SEXP scale, const Rcpp::List& graph) {
  return to_handle(hiw_prior(delta, as_matrix(scale), as_graph_prior(graph)));
}
