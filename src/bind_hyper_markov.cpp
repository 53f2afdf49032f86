// The hyper Markov priors on correlation matrices.
#include "convert.h"
#include "priors/hyper_markov/edge_birth.h"
#include "priors/hyper_markov/factor.h"
#include "priors/hyper_markov/factor_posterior.h"
#include "priors/hyper_markov/sampler.h"
#include "priors/hyper_markov/set_evidence.h"

using namespace corbayes;

namespace {

Cliques decomposed(const Graph& graph) {
  Cliques cliques = perfect_cliques(graph);
  if (!is_clique_sequence(graph, cliques))
    throw std::invalid_argument("the graph is not decomposable");
  return cliques;
}

}  // namespace

// [[Rcpp::export(rng = false)]]
SEXP cpp_hyper_markov_prior(bool inverse, double delta, const Rcpp::List& graph) {
  const GraphPrior support = as_graph_prior(graph);
  return prior_handle(hyper_markov_prior({inverse, delta}, support), support.allowed.order());
}

// [[Rcpp::export(rng = false)]]
double cpp_hyper_markov_log_density(bool inverse, double delta, SEXP adjacency, SEXP correlation) {
  const Graph graph = as_graph(adjacency);
  return CliqueLaw{inverse, delta}.log_density(as_square(correlation, graph.order(), "correlation"),
                                               decomposed(graph));
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_hyper_markov_draws(bool inverse, double delta, SEXP adjacency, int draws,
                                           int seed) {
  const Graph graph = as_graph(adjacency);
  const Cliques cliques = decomposed(graph);
  const Index order = graph.order();
  return repeated_matrices(order, draws, seed, [&](Rng& rng) {
    return completed_correlation(cliques, draw_factor({inverse, delta}, cliques, order, rng),
                                 order);
  });
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_complete_correlation(SEXP adjacency, SEXP correlation) {
  const Graph graph = as_graph(adjacency);
  const Cliques cliques = decomposed(graph);
  const Vector factor =
      factor_from_correlation(cliques, as_square(correlation, graph.order(), "correlation"));
  return to_r(completed_correlation(cliques, factor, graph.order()));
}

// The Hamiltonian target at `position`, for the tests that hold it to the plain formula. With a
// positive `shape`, the variances are free and inverse gamma, with rates 1, 2, ...
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_factor_posterior(bool inverse, double delta, SEXP adjacency, SEXP scatter, double n,
                                SEXP position, double shape) {
  const Graph graph = as_graph(adjacency);
  const Cliques cliques = decomposed(graph);
  const Index order = graph.order();
  std::optional<VariancePrior> variances;
  if (shape > 0) variances = {shape, Vector::LinSpaced(order, 1, static_cast<double>(order))};
  Vector factor = as_vector(position, graph.edge_count() + (variances ? order : 0), "position");
  FactorPosterior posterior({inverse, delta}, order);
  posterior.prepare(cliques, {as_square(scatter, order, "scatter"), n}, Vector::Ones(order),
                    variances);
  Vector gradient(factor.size());
  const double log_density = posterior.log_density(factor, gradient);
  Matrix correlation = Matrix::Identity(order, order);
  const Vector sd =
      variances ? standardise_factor(cliques, factor, correlation) : Vector::Ones(order);
  return Rcpp::List::create(
      Rcpp::Named("sd") = to_r(sd), Rcpp::Named("log_density") = log_density,
      Rcpp::Named("gradient") = to_r(gradient),
      Rcpp::Named("cor") = to_r(completed_correlation(cliques, factor, order)));
}

// The odds of an edge as its birth finds them, and then as its death does, with the correlation
// that was drawn. For the tests of reversibility. Vertices count from zero.
// [[Rcpp::export(rng = false)]]
std::vector<double> cpp_edge_birth_log_odds(bool inverse, double delta, SEXP correlation,
                                            SEXP scatter, double n, int j, int k, SEXP common,
                                            int seed) {
  Matrix current = as_square(correlation, "correlation");
  const Scatter data{as_square(scatter, current.rows(), "scatter"), n};
  const Indices neighbours = as_common_neighbours(common, j, k, current.rows());
  Rng rng(static_cast<std::uint32_t>(seed), 0);
  EdgeBirth birth({inverse, delta}, current.rows(), current.rows());
  birth.attach(data, current);
  const double at_birth = birth.log_odds(j, k, neighbours, false, rng);
  return {at_birth, birth.log_odds(j, k, neighbours, true, rng), current(j, k)};
}

// After a collapsed walk under HCIW(2) from the complete graph: the score that it has added up from
// its moves, that of its last graph, and the edges of that.
// [[Rcpp::export(rng = false)]]
std::vector<double> cpp_walked_scores(const Rcpp::List& support, SEXP scatter, double n) {
  const GraphPrior prior = as_graph_prior(support);
  const Index order = prior.allowed.order();
  if (!prior.allowed_is_supported || order > kMostWalkedOrder || !(n > 0))
    throw std::invalid_argument("the walk cannot start at this `support`");
  const auto walk = collapsed_walk(
      prior, approximate_evidence({true, 2}, {as_square(scatter, order, "scatter"), n}));
  ScoredGraph at{prior.allowed, walk->score(prior.allowed)};
  Rng rng(1, 0);
  for (int sweep = 0; sweep < 200; ++sweep) walk->sweep(at, {1, prior.log_weight}, rng);
  return {at.score, walk->score(at.graph), static_cast<double>(at.graph.edge_count())};
}
