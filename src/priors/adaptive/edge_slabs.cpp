#include "priors/adaptive/edge_slabs.h"

#include <cmath>
#include <limits>

#include "math/slice.h"

namespace corbayes {

EdgeSlabs::EdgeSlabs(const SlabHyperprior& prior)
    : learns_scale_(prior.scale_shapes.has_value()),
      ratio_shape_(prior.between_ratio_shape),
      within_(prior),
      between_(prior) {
  if (ratio_shape_) ratio_ = *ratio_shape_ / (*ratio_shape_ + 1);
  set_within(within_);
}

void EdgeSlabs::set_within(const Slab& slab) {
  within_ = slab;
  if (ratio_shape_) between_ = within_.times(ratio_);
}

Vector EdgeSlabs::slab_values(const GraphWeights& weights, const WeightedEdges& edges) const {
  Vector values(length(edges));
  for (Index e = 0; e < values.size(); ++e)
    values(e) = edges[e].partial / factor(weights, edges[e].j, edges[e].k);
  return values;
}

void EdgeSlabs::update(const GraphWeights& weights, const WeightedEdges& edges, Rng& rng,
                       const Phase& phase) {
  const Vector values = slab_values(weights, edges);
  if (phase.adapting()) within_.walk_parameters(values, rng);
  within_.update_parameters(values, rng);
  if (ratio_shape_) move_ratio(weights, edges, rng);
  set_within(within_);
}

// Slice steps for the log of the ratio. The second holds the scale between blocks, which may be far
// better known than that within them.
void EdgeSlabs::move_ratio(const GraphWeights& weights, const WeightedEdges& edges, Rng& rng) {
  double between = 0;
  for (const WeightedEdge& edge : edges) between += weights.separates(edge.j, edge.k) ? 1 : 0;
  const double power = ratio_shape_.value_or(0) - between;
  for (const bool holds_between : {false, true}) {
    if (holds_between && !learns_scale_) return;
    const double scale_between = within_.scale() * ratio_;
    const auto log_density = [&](double log_ratio) {
      if (log_ratio > 0) return -std::numeric_limits<double>::infinity();
      ratio_ = std::exp(log_ratio);
      if (holds_between) within_.set_scale(scale_between / ratio_);
      return power * log_ratio + within_.log_scale_prior() +
             within_.log_density(slab_values(weights, edges));
    };
    slice_step(std::log(ratio_), 0.6, log_density, rng, 1);
  }
}

void EdgeSlabs::update_weights(GraphWeights& weights, const Graph& graph,
                               const WeightedEdges& edges, Rng& rng) const {
  Matrix gains;
  if (ratio_shape_) {
    gains.setZero(graph.order(), graph.order());
    for (const WeightedEdge& edge : edges) {
      gains(edge.j, edge.k) = gains(edge.k, edge.j) =
          within_.log_density(edge.partial) - between_.log_density(edge.partial);
    }
  }
  weights.update(graph, gains, rng);
}

void EdgeSlabs::draw_parameters(Rng& rng) {
  within_.draw_parameters(rng);
  if (ratio_shape_) ratio_ = std::exp(-rng.exponential() / *ratio_shape_);
  set_within(within_);
}

void EdgeSlabs::record(Trace& trace) const {
  if (learns_scale_) trace.append("edge_scale", within_.scale());
  if (ratio_shape_) trace.append("between_ratio", ratio_);
}

void EdgeSlabs::visit(Archive& archive) {
  archive.within("edge_", [&] { within_.visit(archive); });
  if (ratio_shape_) archive.field("between_ratio", ratio_);
  set_within(within_);
}

}  // namespace corbayes
