// The prior of common factors and a sparse graph.
#include "convert.h"
#include "priors/adaptive/adaptive.h"

using namespace corbayes;

namespace {

SlabHyperprior as_slab_prior(const Rcpp::List& slab) {
  const Vector separations = as_vector(slab["separations"], 2, "separations");
  SlabHyperprior prior{Rcpp::as<double>(slab["most_scale"]),
                       std::nullopt,
                       separations(0),
                       separations(1),
                       Rcpp::as<bool>(slab["learns_signs"]),
                       Rcpp::as<bool>(slab["has_outliers"])};
  if (slab.containsElementNamed("scale_shapes")) {
    const Vector shapes = as_vector(slab["scale_shapes"], 2, "scale_shapes");
    prior.scale_shapes = {shapes(0), shapes(1)};
  }
  return prior;
}

}  // namespace

// [[Rcpp::export(rng = false)]]
SEXP cpp_adaptive_prior(double shape, SEXP rate, const Rcpp::List& graph,
                        const Rcpp::List& edge_slab, int factors, const Rcpp::List& factor_slab) {
  const GraphPrior support = as_graph_prior(graph);
  const Index order = support.allowed.order();
  const AdaptivePrior prior{shape,
                            as_vector(rate, order, "rate"),
                            support,
                            as_slab_prior(edge_slab),
                            in_range(factors, 0, order - 1, "factors"),
                            as_slab_prior(factor_slab)};
  return prior_handle(adaptive_prior(select_kernels(), prior), order);
}
