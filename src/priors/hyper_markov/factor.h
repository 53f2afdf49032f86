// Maps between a correlation matrix on a decomposable graph and its free coordinates phi, which
// factor_posterior.h defines. They run clique by clique, and within a clique member by member.
#ifndef CORBAYES_PRIORS_HYPER_MARKOV_FACTOR_H_
#define CORBAYES_PRIORS_HYPER_MARKOV_FACTOR_H_

#include <optional>

#include "graph/cliques.h"
#include "math/random.h"
#include "priors/hyper_markov/clique_law.h"

namespace corbayes {

// The number of edges that first appear in this clique.
inline Index new_edge_count(const Clique& clique) {
  return (clique.size() * (clique.size() - 1) - clique.separator * (clique.separator - 1)) / 2;
}

// Fills in one member's variance and its covariances with its parents, in its clique's matrix
// `local`. Returns its t: `scale`, or else that of a unit variance.
double extend_covariance(Index member, const double* phi, std::optional<double> scale,
                         Matrix& local);
// Copies those to the whole matrix.
void copy_member(const Clique& clique, Index member, const Matrix& local, Matrix& whole);
// Both, for a unit variance.
double extend_correlation(const Clique& clique, Index member, const double* phi, Matrix& local,
                          Matrix& whole);

// Reads only the entries of `correlation` on the graph. Throws SingularMatrix.
Vector factor_from_correlation(const Cliques& cliques, const Matrix& correlation);

// The same with free scales: the phi, and then each vertex's t.
Vector factor_from_covariance(const Cliques& cliques, const Matrix& correlation, const Vector& sd);
// Turns that into the factor of its correlations, which it sets, and returns the scales.
Vector standardise_factor(const Cliques& cliques, Vector& factor, Matrix& correlation);

// Sets the entries of `correlation` on the graph and the whole of `precision`, the inverse of the
// completed matrix, and returns log|precision|.
double matrices_from_factor(const Cliques& cliques, const Vector& factor, Matrix& correlation,
                            Matrix& precision);

// The whole correlation matrix, whose inverse is zero off the graph.
Matrix completed_correlation(const Cliques& cliques, const Vector& factor, Index order);

// An exact draw from the hyper law on a graph of `order` vertices.
Vector draw_factor(const CliqueLaw& law, const Cliques& cliques, Index order, Rng& rng);

}  // namespace corbayes

#endif  // CORBAYES_PRIORS_HYPER_MARKOV_FACTOR_H_
