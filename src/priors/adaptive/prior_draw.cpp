#include "priors/adaptive/prior_draw.h"

#include <algorithm>
#include <cmath>

namespace corbayes {
namespace {

constexpr int kMostProposals = 100;

}  // namespace

std::optional<AdaptiveDraw> AdaptiveRejection::draw(Graph& graph, GraphWeights& weights, Rng& rng) {
  if (!graphs_.is_possible()) return std::nullopt;
  const Index order = graph.order() + prior_.factors;
  AdaptiveDraw result{EdgeSlabs(prior_.edge_slab), Factors(prior_.factors, prior_.factor_slab),
                      Matrix::Identity(order, order)};
  root_.resize(order, order);
  for (int proposal = 0; proposal < kMostProposals; ++proposal) {
    if (!propose(result, rng) || !graphs_.finish(graph, weights)) continue;
    for (Index j = 0; j < order; ++j)
      result.precision.row(j).head(j) = result.precision.col(j).head(j).transpose().eval();
    return result;
  }
  return std::nullopt;
}

// The upper triangle is drawn a column at a time, so that most failures are found early.
bool AdaptiveRejection::propose(AdaptiveDraw& draw, Rng& rng) {
  const Index variables = prior_.graphs.required.order();
  const auto is_definite = [&](Index j) {
    return extend_root(root_, j, draw.precision.col(j).head(j));
  };
  graphs_.begin(rng);
  draw.edges.draw_parameters(rng);
  for (Index j = 0; j < variables; ++j) {
    for (Index i = 0; i < j; ++i) {
      const Slab& slab = draw.edges.of(graphs_.weights(), i, j);
      draw.precision(i, j) = graphs_.joins(j, i, rng) ? -slab.draw_value(rng) : 0;
    }
    if (!is_definite(j)) return false;
  }
  for (Index h = 0; h < draw.factors.count(); ++h) {
    draw.factors.draw_slab(h, rng);
    for (Index i = 0; i < variables; ++i)
      draw.precision(i, variables + h) = -draw.factors.slab(h).draw_value(rng);
    if (!is_definite(variables + h)) return false;
  }
  return true;
}

bool extend_root(Matrix& root, Index j, ConstVectorRef above) {
  auto column = root.col(j).head(j);
  column = above;
  solve_upper_transposed(root.topLeftCorner(j, j), column);
  root(j, j) = std::sqrt(std::max(0.0, 1 - column.squaredNorm()));
  return root(j, j) > 0;
}

}  // namespace corbayes
