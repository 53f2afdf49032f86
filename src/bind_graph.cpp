// Questions about graphs that R asks while checking its input.
#include <algorithm>

#include "convert.h"
#include "graph/cliques.h"
#include "graph/collapsed_walk.h"
#include "graph/graph_counts.h"
#include "graph/legal_toggles.h"

using namespace corbayes;

// The size of the largest clique, or NA if the graph is not decomposable.
// [[Rcpp::export(rng = false)]]
int cpp_decomposable_width(SEXP adjacency) {
  const Graph graph = as_graph(adjacency);
  const Cliques cliques = perfect_cliques(graph);
  if (!is_clique_sequence(graph, cliques)) return NA_INTEGER;
  Index width = 0;
  for (const Clique& clique : cliques) width = std::max(width, clique.size());
  return static_cast<int>(width);
}

// For each pair, whether toggling its edge keeps a decomposable graph so: by itself above the
// diagonal, and vertex by vertex below it. The tests hold these local rules to igraph's global one.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_legal_toggles(SEXP adjacency) {
  Graph graph = as_graph(adjacency);
  Matrix legal = Matrix::Zero(graph.order(), graph.order());
  Indices common;
  LegalToggles toggles;
  toggles.forget_components(graph);
  for (Index k = 1; k < graph.order(); ++k) {
    toggles.begin(graph, k);
    for (Index j = 0; j < k; ++j) {
      legal(j, k) = graph.can_toggle(j, k, common) ? 1 : 0;
      legal(k, j) = toggles.allows(graph, j, common) ? 1 : 0;
    }
  }
  return to_r(legal);
}

// The log counts of the graphs that `support` allows, by size. They are exact if `sweeps` is zero.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_log_graph_counts(const Rcpp::List& support, int sweeps) {
  const GraphPrior prior = as_graph_prior(support);
  const Index least = prior.required.edge_count();
  in_range(sweeps, 0, kUnlimited, "sweeps");
  if (sweeps == 0 ? prior.allowed.edge_count() - least > 30
                  : prior.allowed.order() > kMostWalkedOrder) {
    Rcpp::stop("there are too many graphs to count");
  }
  const Vector counts = sweeps == 0
                            ? exact_log_graph_counts(prior)
                            : simulated_log_graph_counts(prior, sweeps, Rcpp::checkUserInterrupt);
  return {counts.data(), counts.data() + counts.size()};
}

// For tests: each vertex's degree after each sweep of a collapsed walk that has no data.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_walk_degrees(const Rcpp::List& support, SEXP start, int sweeps) {
  const GraphPrior prior = as_graph_prior(support);
  const Index order = in_range(prior.allowed.order(), 2, kMostWalkedOrder, "support");
  ScoredGraph at{Graph::from_adjacency(as_square(start, order, "start"))};
  in_range(sweeps, 0, kUnlimited, "sweeps");
  const auto walk = collapsed_walk(prior, {[](const Indices& /*members*/) { return 0.0; }});
  Rng rng(0, 0);
  Matrix degrees = Matrix::Zero(sweeps, order);
  for (Index sweep = 0; sweep < sweeps; ++sweep) {
    walk->sweep(at, {1, prior.log_weight}, rng);
    for (Index j = 0; j < order; ++j) {
      for (Index k = 0; k < order; ++k) degrees(sweep, j) += at.graph.has_edge(j, k) ? 1 : 0;
    }
  }
  return to_r(degrees);
}
