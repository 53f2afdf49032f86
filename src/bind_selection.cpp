// The covariance selection prior, and the reference prior that it is compared with.
#include "convert.h"
#include "priors/reference/reference.h"
#include "priors/selection/covariance_selection.h"

using namespace corbayes;

// [[Rcpp::export(rng = false)]]
SEXP cpp_covariance_selection_prior(double shape, SEXP rate, const Rcpp::List& graph,
                                    bool tallied) {
  const GraphPrior support = as_graph_prior(graph);
  const Index order = support.allowed.order();
  return prior_handle(
      covariance_selection_prior(select_kernels(),
                                 {shape, as_vector(rate, order, "rate"), support, tallied}),
      order);
}

// [[Rcpp::export(rng = false)]]
SEXP cpp_reference_prior(double shape, double rate) {
  return prior_handle(reference_prior(shape, rate), [](Index /*order*/) { return true; });
}
