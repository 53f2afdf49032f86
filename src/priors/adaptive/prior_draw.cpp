#include "priors/adaptive/prior_draw.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "math/special.h"

namespace corbayes {
namespace {

constexpr int kMostProposals = 100;

}  // namespace

AdaptiveRejection::AdaptiveRejection(const AdaptivePrior& prior)
    : prior_(prior),
      free_pairs_(prior.graphs.allowed.edge_count() - prior.graphs.required.edge_count()) {
  const Index least = prior.graphs.required.edge_count();
  size_weights_.resize(prior.graphs.max_edges - least + 1);
  for (Index size = 0; size < size_weights_.size(); ++size) {
    size_weights_(size) = prior.graphs.log_weight[least + size] -
                          log_gamma(static_cast<double>(size + 1)) -
                          log_gamma(static_cast<double>(free_pairs_ - size + 1));
  }
  size_weights_ = (size_weights_.array() - size_weights_.maxCoeff()).exp();
  double* const first = size_weights_.data();
  std::partial_sum(first, first + size_weights_.size(), first);
}

std::optional<AdaptiveDraw> AdaptiveRejection::draw(Rng& rng) {
  const GraphPrior& graphs = prior_.graphs;
  if (graphs.edge_weights.size() > 0 || graphs.max_clique < graphs.required.order())
    return std::nullopt;
  const Index order = graphs.required.order() + prior_.factors;
  AdaptiveDraw result{graphs.required, Slab(prior_.edge_slab),
                      Factors(prior_.factors, prior_.factor_slab), Matrix::Identity(order, order)};
  root_.resize(order, order);
  for (int proposal = 0; proposal < kMostProposals; ++proposal) {
    if (!propose(result, rng)) continue;
    for (Index j = 0; j < order; ++j)
      result.precision.row(j).head(j) = result.precision.col(j).head(j).transpose().eval();
    return result;
  }
  return std::nullopt;
}

// The upper triangle is drawn a column at a time, so that most failures are found early. Each free
// pair is joined with the chance that gives a uniform choice of the edges that are still wanted.
bool AdaptiveRejection::propose(AdaptiveDraw& draw, Rng& rng) {
  const GraphPrior& graphs = prior_.graphs;
  const Index variables = graphs.required.order();
  const double* const first = size_weights_.data();
  const double* const last = first + size_weights_.size() - 1;
  Index wanted = std::lower_bound(first, last, *last * rng.uniform()) - first;
  Index left = free_pairs_;
  draw.graph = graphs.required;
  draw.edges.draw_parameters(rng);
  for (Index j = 0; j < variables; ++j) {
    for (Index i = 0; i < j; ++i) {
      if (graphs.is_free(j, i) && rng.below(left--) < wanted) {
        draw.graph.toggle(i, j);
        --wanted;
      }
      draw.precision(i, j) = draw.graph.has_edge(j, i) ? -draw.edges.draw_value(rng) : 0;
    }
    if (!extend_root(draw.precision, j)) return false;
  }
  for (Index h = 0; h < draw.factors.count(); ++h) {
    draw.factors.draw_slab(h, rng);
    for (Index i = 0; i < variables; ++i)
      draw.precision(i, variables + h) = -draw.factors.slab(h).draw_value(rng);
    if (!extend_root(draw.precision, variables + h)) return false;
  }
  return true;
}

// Adds column j to the Cholesky factor, and says whether the matrix is positive definite so far.
bool AdaptiveRejection::extend_root(const Matrix& precision, Index j) {
  auto column = root_.col(j).head(j);
  column = precision.col(j).head(j);
  solve_upper_transposed(root_.topLeftCorner(j, j), column);
  root_(j, j) = std::sqrt(std::max(0.0, 1 - column.squaredNorm()));
  return root_(j, j) > 0;
}

}  // namespace corbayes
