// The Wishart family of priors on covariance matrices.
#include "convert.h"
#include "priors/columns/column_regression.h"
#include "priors/wishart/collapsed_edge.h"
#include "priors/wishart/exact_draw.h"
#include "priors/wishart/gwishart.h"
#include "priors/wishart/hiw.h"

using namespace corbayes;

// [[Rcpp::export(rng = false)]]
SEXP cpp_hiw_prior(double delta, SEXP scale, const Rcpp::List& graph) {
  return to_handle(hiw_prior(delta, as_matrix(scale), as_graph_prior(graph)));
}

// [[Rcpp::export(rng = false)]]
SEXP cpp_gwishart_prior(double delta, SEXP scale, const Rcpp::List& graph, bool exact) {
  return to_handle(
      gwishart_prior(select_kernels(), {delta, as_matrix(scale)}, as_graph_prior(graph), exact));
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_gwishart_draws(double delta, SEXP scale, SEXP adjacency, int draws,
                                       int seed) {
  const Graph graph = Graph::from_adjacency(as_matrix(adjacency));
  const WishartLaw law{delta, completed_scale(as_matrix(scale), graph)};
  ExactDraw exact(law, eliminate(graph, {}));
  return repeated_matrices(graph.order(), draws, seed,
                           [&](Rng& rng) { return exact.precision(rng); });
}

// The log Bayes factor of each edge at j, after toggling those to `toggled` in turn, for the tests
// that hold it to the plain formula. Vertices count from zero.
// [[Rcpp::export(rng = false)]]
std::vector<double> cpp_column_evidence(SEXP precision, SEXP scale, int j,
                                        const std::vector<int>& toggled) {
  TrackedInverse covariance(select_kernels(), as_matrix(precision));
  ColumnRegression column(covariance);
  column.begin(j, as_matrix(scale).col(j));
  std::vector<bool> is_free(Rf_nrows(precision));
  for (const int k : toggled) {
    is_free[k] ? column.fix_entry(k) : column.free_entry(k);
    is_free[k].flip();
  }
  std::vector<double> result(is_free.size());
  for (Index k = 0; k < length(result); ++k) {
    result[k] = std::log(column.evidence(k).factor) + column.evidence(k).exponent;
  }
  return result;
}

// The odds of a present edge, for the tests that hold them to the plain formula. Vertices count
// from zero.
// [[Rcpp::export(rng = false)]]
double cpp_hiw_edge_log_odds(double delta, SEXP scale, SEXP scatter, double n, int j, int k,
                             const std::vector<int>& common) {
  const WishartLaw prior{delta, as_matrix(scale)};
  const WishartLaw posterior{delta + n, prior.scale + as_matrix(scatter)};
  Rng unused(0, 0);
  return CollapsedEdge(prior, posterior)
      .log_odds(j, k, Indices(common.begin(), common.end()), true, unused);
}
