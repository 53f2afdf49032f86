// The prior of common factors and a sparse graph, and its joint form for the networks of groups.
#include "convert.h"
#include "models/matrices/joint_matrices.h"
#include "models/matrices/parameter_expansion.h"
#include "models/matrices/standard_deviations.h"
#include "priors/adaptive/adaptive.h"
#include "priors/joint/joint_networks.h"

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
  if (slab.containsElementNamed("between_ratio_shape"))
    prior.between_ratio_shape = Rcpp::as<double>(slab["between_ratio_shape"]);
  return prior;
}

JointPrior as_joint_prior(const Rcpp::List& prior) {
  JointPrior result{Rcpp::as<double>(prior["shape"]), as_table(prior["rates"], "rates"),
                    as_graph_prior(prior["graph"]), as_slab_prior(prior["edge_slab"]),
                    as_slab_prior(prior["shift_slab"])};
  require_size(result.order() >= 2 && result.order() == result.graphs.allowed.order(), "rates");
  require_size(result.graphs.max_clique == result.order(), "max_clique");
  in_range(result.groups(), 1, kMostJointGroups, "rates");
  return result;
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

// The model has the `scales` "free", "expanded", or "fixed" at `sd`, which is empty for ones.
// [[Rcpp::export(rng = false)]]
SEXP cpp_joint_matrices(const Rcpp::List& prior, const std::string& scales, SEXP sd) {
  const auto joint = std::make_shared<const JointPrior>(as_joint_prior(prior));
  const Vector fixed_sd = as_vector(sd);
  require_size(fixed_sd.size() == 0 || fixed_sd.size() == joint->order(), "sd");
  const auto adapt = [scales, fixed_sd](const PriorFactory& own) {
    if (scales == "expanded") return with_expansion(own);
    return fixed_sd.size() > 0 ? with_fixed_scales(own, fixed_sd) : own;
  };
  const auto sampler = [joint, standardised = scales == "fixed"](const Scatters& scatters) {
    require_size(length(scatters) == joint->groups() && scatters[0].sum.rows() == joint->order(),
                 "prior");
    return std::make_unique<JointNetworks>(joint, standardised);
  };
  return to_handle(joint_matrices(sampler, adapt));
}

// One chain without data. It gives each pair's share of `edge`s in a group and of `difference`s
// between two groups, and the draws of the graph prior's `parameters`.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_joint_prior_shares(const Rcpp::List& prior, int warmup, int draws, int chain) {
  const auto joint = std::make_shared<const JointPrior>(as_joint_prior(prior));
  const Index groups = in_range(joint->groups(), 2, kMostJointGroups, "rates");
  in_range(warmup, 0, kUnlimited, "warmup");
  in_range(draws, 1, kUnlimited, "draws");
  in_range(chain, 0, kUnlimited, "chain");
  JointNetworks networks(joint, true);
  const std::vector<Matrix>& partials = networks.state().partials;
  Rng rng(1, static_cast<std::uint32_t>(chain));
  Matrix edges = Matrix::Zero(joint->order(), joint->order());
  Matrix differences = edges;
  Trace parameters;
  for (long iteration = 0; iteration < static_cast<long>(warmup) + draws; ++iteration) {
    Rcpp::checkUserInterrupt();
    networks.update_from_prior(rng, {iteration, warmup});
    if (iteration < warmup) continue;
    for (Index g = 0; g < groups; ++g) {
      edges.array() += (partials[g].array() != 0).cast<double>();
      differences.array() +=
          (partials[g].array() != partials[(g + 1) % groups].array()).cast<double>();
    }
    networks.state().weights.record(parameters);
  }
  const double count = static_cast<double>(groups) * draws;
  return Rcpp::List::create(Rcpp::Named("edge") = to_r(edges / count),
                            Rcpp::Named("difference") = to_r(differences / count),
                            Rcpp::Named("parameters") = parameters.families);
}
