// The hyper Markov priors on correlation matrices.
#include "convert.h"
#include "priors/hyper_markov/edge_birth.h"
#include "priors/hyper_markov/factor.h"
#include "priors/hyper_markov/factor_posterior.h"
#include "priors/hyper_markov/sampler.h"

using namespace corbayes;

namespace {

Cliques as_cliques(SEXP adjacency) {
  return perfect_cliques(Graph::from_adjacency(as_matrix(adjacency)));
}

}  // namespace

// [[Rcpp::export(rng = false)]]
SEXP cpp_hyper_markov_prior(bool inverse, double delta, const Rcpp::List& graph) {
  return to_handle(hyper_markov_prior({inverse, delta}, as_graph_prior(graph)));
}

// [[Rcpp::export(rng = false)]]
double cpp_hyper_markov_log_density(bool inverse, double delta, SEXP adjacency, SEXP correlation) {
  return CliqueLaw{inverse, delta}.log_density(as_matrix(correlation), as_cliques(adjacency));
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_hyper_markov_draws(bool inverse, double delta, SEXP adjacency, int draws,
                                           int seed) {
  const Cliques cliques = as_cliques(adjacency);
  const Index order = Rf_nrows(adjacency);
  return repeated_matrices(order, draws, seed, [&](Rng& rng) {
    return completed_correlation(cliques, draw_factor({inverse, delta}, cliques, order, rng),
                                 order);
  });
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_complete_correlation(SEXP adjacency, SEXP correlation) {
  const Cliques cliques = as_cliques(adjacency);
  const Vector factor = factor_from_correlation(cliques, as_matrix(correlation));
  return to_r(completed_correlation(cliques, factor, Rf_nrows(adjacency)));
}

// The Hamiltonian target at `position`, for the tests that hold it to the plain formula.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_factor_posterior(bool inverse, double delta, SEXP adjacency, SEXP scatter, double n,
                                SEXP position) {
  const Cliques cliques = as_cliques(adjacency);
  const Index order = Rf_nrows(adjacency);
  const Vector factor = as_vector(position);
  FactorPosterior posterior({inverse, delta}, order);
  posterior.prepare(cliques, {as_matrix(scatter), n}, Vector::Ones(order));
  Vector gradient(factor.size());
  const double log_density = posterior.log_density(factor, gradient);
  return Rcpp::List::create(
      Rcpp::Named("log_density") = log_density, Rcpp::Named("gradient") = to_r(gradient),
      Rcpp::Named("cor") = to_r(completed_correlation(cliques, factor, order)));
}

// The odds of an edge as its birth finds them, and then as its death does, with the correlation
// that was drawn. For the tests of reversibility. Vertices count from zero.
// [[Rcpp::export(rng = false)]]
std::vector<double> cpp_edge_birth_log_odds(bool inverse, double delta, SEXP correlation,
                                            SEXP scatter, double n, int j, int k,
                                            const std::vector<int>& common, int seed) {
  Matrix current = as_matrix(correlation);
  const Scatter data{as_matrix(scatter), n};
  const Indices neighbours(common.begin(), common.end());
  Rng rng(static_cast<std::uint32_t>(seed), 0);
  EdgeBirth birth({inverse, delta}, current.rows(), current.rows());
  birth.attach(data, current);
  const double at_birth = birth.log_odds(j, k, neighbours, false, rng);
  return {at_birth, birth.log_odds(j, k, neighbours, true, rng), current(j, k)};
}
