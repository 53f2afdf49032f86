// The Wishart family of priors on covariance matrices.
#include "convert.h"
#include "priors/wishart/collapsed_edge.h"
#include "priors/wishart/hiw.h"

using namespace corbayes;

// [[Rcpp::export(rng = false)]]
SEXP cpp_hiw_prior(double delta, SEXP scale, const Rcpp::List& graph) {
  return to_handle(hiw_prior(delta, as_matrix(scale), as_graph_prior(graph)));
}

// The odds of a present edge, for the tests that hold them to the plain formula. Vertices count
// from zero.
// [[Rcpp::export(rng = false)]]
double cpp_hiw_edge_log_odds(double delta, SEXP scale, SEXP scatter, double n, int j, int k,
                             const std::vector<int>& common) {
  const HiwLaw prior{delta, as_matrix(scale)};
  const HiwLaw posterior{delta + n, prior.scale + as_matrix(scatter)};
  Rng unused(0, 0);
  return CollapsedEdge(prior, posterior)
      .log_odds(j, k, Indices(common.begin(), common.end()), true, unused);
}
