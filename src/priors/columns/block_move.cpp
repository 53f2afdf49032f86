// A move of the edges among variables that are nearly copies of each other.
//
// Their entries of K are large and all but cancel, so an edge among them can hardly change while
// the other columns are held. This move adds, drops or swaps an edge at one of them, and redraws
// the whole block of K on that variable and the copies that it is joined to, before or after.
#include <algorithm>
#include <cmath>

#include "priors/columns/block_law.h"
#include "priors/columns/column_sampler.h"

namespace corbayes {
namespace {

// Two variables are near copies if their squared correlation is above this.
constexpr double kLeastBlockSquare = 0.7;
// The move is costly, and the updates of single columns do the better the weaker the copies are.
// So its chance rises with the largest squared correlation, and is one from this value on.
constexpr double kSureBlockSquare = 0.9;
constexpr Index kMostBlockSize = 5;
// With fewer rows, the likelihood of a block is too far from normal.
constexpr double kLeastBlockRows = 10;

Matrix block_of(const Matrix& matrix, const Indices& members) {
  Matrix block(length(members), length(members));
  gather(matrix, members, block);
  return block;
}

}  // namespace

// A toggle is of any copy. A swap is between a copy that is joined and one that is not, which keeps
// both counts. So either proposal of a graph is symmetric. Otherwise the graph stays.
void ColumnSampler::move_copies(const Scatter& scatter, Rng& rng) {
  if (graphs_.max_clique < graph_.order() || scatter.n < kLeastBlockRows) return;
  const Matrix& sum = scatter.sum;
  const Vector squares = sum.diagonal();
  const Vector least_squares = kLeastBlockSquare * squares;
  Indices joined;
  Indices apart;
  for (Index j = 0; j < graph_.order(); ++j) {
    joined.clear();
    apart.clear();
    double largest_square = 0;
    for (Index i = 0; i < graph_.order(); ++i) {
      if (!(sum(i, j) * sum(i, j) > least_squares(i) * squares(j)) || i == j) continue;
      (graph_.has_edge(j, i) ? joined : apart).push_back(i);
      largest_square = std::max(largest_square, sum(i, j) * sum(i, j) / (sum(i, i) * sum(j, j)));
    }
    const Index copies = length(joined) + length(apart);
    if (copies < 2) continue;
    const double chance =
        (largest_square - kLeastBlockSquare) / (kSureBlockSquare - kLeastBlockSquare);
    if (rng.uniform() > chance) continue;
    Indices toggled;
    const double kind = rng.uniform();
    if (kind < 0.2) {
      const Index chosen = rng.below(copies);
      toggled = {chosen < length(joined) ? joined[chosen] : apart[chosen - length(joined)]};
    } else if (kind < 0.8 && !joined.empty() && !apart.empty()) {
      toggled = {joined[rng.below(length(joined))], apart[rng.below(length(apart))]};
    }
    Indices members = {j};
    members.insert(members.end(), joined.begin(), joined.end());
    if (!toggled.empty() && !graph_.has_edge(j, toggled.back())) members.push_back(toggled.back());
    if (length(members) > 1 && length(members) <= kMostBlockSize)
      move_block(members, toggled, scatter, rng);
  }
  covariance_.settle(precision_);
}

// The edges from the first of `members` to `toggled` change.
void ColumnSampler::move_block(const Indices& members, const Indices& toggled,
                               const Scatter& scatter, Rng& rng) {
  const Index j = members.front();
  const Index size = length(members);
  const Matrix old = block_of(precision_, members);
  Matrix old_edges(size, size);
  for (Index b = 0; b < size; ++b) {
    for (Index a = 0; a < size; ++a)
      old_edges(a, b) = graph_.has_edge(members[a], members[b]) ? 1 : 0;
  }
  Matrix new_edges = old_edges;
  Matrix start = old;
  Index edge_count = graph_.edge_count();
  double log_ratio = -graphs_.log_weight[edge_count];
  for (const Index i : toggled) {
    if (!graphs_.is_free(j, i)) return;
    const Index a = std::find(members.begin(), members.end(), i) - members.begin();
    const Index change = graph_.has_edge(j, i) ? -1 : 1;
    new_edges(0, a) = new_edges(a, 0) = change > 0 ? 1 : 0;
    edge_count += change;
    // The entry is cancelled by a positive semi-definite term, which keeps the start feasible.
    const double units = std::sqrt(old(0, 0) / old(a, a));
    start(0, 0) += std::abs(old(0, a)) * units;
    start(a, a) += std::abs(old(0, a)) / units;
    start(0, a) = start(a, 0) = 0;
  }
  if (edge_count > graphs_.max_edges) return;
  log_ratio += graphs_.log_weight[edge_count] + toggles_log_odds(j, toggled);

  // The block's marginal precision changes as the block does, and its determinant as that of K.
  Matrix covariances(precision_.rows(), size);
  covariance_.columns(members, covariances);
  Matrix old_covariance(size, size);
  for (Index m = 0; m < size; ++m) old_covariance.row(m) = covariances.row(members[m]);
  Matrix old_marginal = old_covariance;
  const double old_log_det = -invert_or_throw(old_marginal);
  const Matrix taken = old - old_marginal;
  const Scatter own{block_of(scatter.sum, members), scatter.n};
  const BlockLaw new_law(own, taken, new_edges, start);
  if (!new_law.exists()) return;
  const Matrix proposed = new_law.draw(rng);
  Matrix new_covariance = proposed - taken;
  const double log_det_ratio = invert_positive_definite(new_covariance) - old_log_det;
  if (std::isnan(log_det_ratio)) return;
  const BlockLaw old_law(own, taken, old_edges, old);
  if (!old_law.exists()) return;
  log_ratio += (scatter.n * log_det_ratio - (proposed - old).cwiseProduct(own.sum).sum()) / 2 +
               old_law.log_density(old) - new_law.log_density(proposed) - log_prior_at(members);

  const auto exchange = [&](const Matrix& block) {
    for (const Index i : toggled) graph_.toggle(j, i);
    for (Index b = 0; b < size; ++b) {
      for (Index a = 0; a < size; ++a) precision_(members[a], members[b]) = block(a, b);
    }
  };
  exchange(proposed);
  if (!(log_ratio + log_prior_at(members) + rng.exponential() > 0)) {
    exchange(old);
    return;
  }
  // The other variables keep their regression on the block, which carries its covariance to them.
  const Matrix regression = product(covariances, old_marginal);
  const auto add_through_regression = [&](Matrix block, double sign) {
    if (!factor_upper(block)) throw SingularMatrix();
    const Matrix columns = product(regression, block.transpose());
    for (Index m = 0; m < size; ++m) covariance_.add(columns.col(m), sign);
  };
  add_through_regression(new_covariance, 1);
  add_through_regression(old_covariance, -1);
  covariance_.scale_determinant(std::exp(log_det_ratio));
}

// The toggles are made in turn, since the constants may depend on the graph, and are then undone.
double ColumnSampler::toggles_log_odds(Index j, const Indices& toggled) {
  double total = 0;
  for (const Index i : toggled) {
    total += (graph_.has_edge(j, i) ? -1 : 1) * (weights_.of_edge(j, i) + constant_log_odds(j, i));
    graph_.toggle(j, i);
  }
  for (const Index i : toggled) graph_.toggle(j, i);
  return total;
}

}  // namespace corbayes
