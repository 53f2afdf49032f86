// The Wishart family of priors on covariance matrices.
#include "convert.h"
#include "priors/columns/column_regression.h"
#include "priors/wishart/collapsed_edge.h"
#include "priors/wishart/exact_draw.h"
#include "priors/wishart/gwishart.h"
#include "priors/wishart/hiw.h"
#include "priors/wishart/induced_hiw.h"

using namespace corbayes;

namespace {

PathWeights as_path_weights(SEXP values) {
  const Vector w = as_vector(values, 11, "long_paths");
  return {w(0), w(1), w(2), w(3), w(4), w(5), w(6), w(7), w(8), w(9), w(10)};
}

}  // namespace

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_long_path_bias(SEXP adjacency, double delta, SEXP long_paths) {
  return to_r(long_path_bias(as_graph(adjacency), delta, as_path_weights(long_paths)));
}

// [[Rcpp::export(rng = false)]]
SEXP cpp_hiw_prior(double delta, SEXP scale, const Rcpp::List& graph) {
  const GraphPrior support = as_graph_prior(graph);
  const Index order = support.allowed.order();
  return prior_handle(hiw_prior(delta, as_square(scale, order, "scale"), support), order);
}

// [[Rcpp::export(rng = false)]]
SEXP cpp_induced_hiw_prior(double delta, SEXP scale, const Rcpp::List& graph) {
  const GraphPrior support = as_graph_prior(graph);
  const Index order = support.allowed.order();
  return prior_handle(induced_hiw_prior({delta, as_square(scale, order, "scale")}, support), order);
}

// [[Rcpp::export(rng = false)]]
SEXP cpp_gwishart_prior(double delta, SEXP scale, const Rcpp::List& graph, bool exact,
                        SEXP long_paths) {
  const GraphPrior support = as_graph_prior(graph);
  const Index order = support.allowed.order();
  std::optional<LongPaths> paths;
  if (!Rf_isNull(long_paths)) {
    const Rcpp::List given(long_paths);
    paths = {as_path_weights(given["weights"]),
             as_vector(given["allowed_for"], length(support.log_weight), "allowed_for")};
  }
  return prior_handle(gwishart_prior(select_kernels(), {delta, as_square(scale, order, "scale")},
                                     support, exact, paths),
                      order);
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_gwishart_draws(double delta, SEXP scale, SEXP adjacency, int draws,
                                       int seed) {
  const Graph graph = as_graph(adjacency);
  const WishartLaw law{delta, completed_scale(as_square(scale, graph.order(), "scale"), graph)};
  ExactDraw exact(law, eliminate(graph, {}));
  return repeated_matrices(graph.order(), draws, seed,
                           [&](Rng& rng) { return exact.precision(rng); });
}

// The log Bayes factor of each edge at j, after toggling those to `toggled` in turn, for the tests
// that hold it to the plain formula. Vertices count from zero.
// [[Rcpp::export(rng = false)]]
std::vector<double> cpp_column_evidence(SEXP precision, SEXP scale, int j, SEXP toggled) {
  const Matrix matrix = as_square(precision, "precision");
  const Index order = matrix.rows();
  in_range(j, 0, order - 1, "j");
  TrackedInverse covariance(select_kernels(), matrix);
  ColumnRegression column(covariance);
  column.begin(j, as_square(scale, order, "scale").col(j));
  std::vector<bool> is_free(order);
  for (const Index k : as_indices(toggled, 0, order - 1, "toggled")) {
    is_free[k] ? column.fix_entry(k) : column.free_entry(k);
    is_free[k].flip();
  }
  std::vector<double> result(is_free.size());
  for (Index k = 0; k < length(result); ++k) {
    // Prior odds that offset the Bayes factor keep its digits in the probability.
    EdgeBatch edges{};
    column.describe_edge(k, 0, edges);
    edges.log_prior[0] = -edges.linear[0] * edges.linear[0] / (2 * std::abs(edges.pivots[0]));
    column.weigh_edges(0, edges);
    result[k] = std::log(1 / edges.absence[0] - 1) - edges.log_prior[0];
  }
  return result;
}

// The odds of a present edge, for the tests that hold them to the plain formula. Vertices count
// from zero.
// [[Rcpp::export(rng = false)]]
double cpp_hiw_edge_log_odds(double delta, SEXP scale, SEXP scatter, double n, int j, int k,
                             SEXP common) {
  const WishartLaw prior{delta, as_square(scale, "scale")};
  const Index order = prior.scale.rows();
  const WishartLaw posterior{delta + n, prior.scale + as_square(scatter, order, "scatter")};
  Rng unused(0, 0);
  return CollapsedEdge(prior, posterior)
      .log_odds(j, k, as_common_neighbours(common, j, k, order), true, unused);
}
