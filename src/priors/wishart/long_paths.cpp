#include "priors/wishart/long_paths.h"

#include <algorithm>
#include <cmath>

namespace corbayes {

// A path's weight is the product of its edges' typical squared partial correlations: an edge's own
// size, over that of the diagonal at each end. A vertex is near if it is a neighbour of j or k.
Matrix long_path_bias(const Graph& graph, double delta, const PathWeights& weights) {
  const double df = std::max(delta, 1.0);
  const Index order = graph.order();
  const Matrix joined = graph.adjacency();
  const Matrix common = product(joined, joined);
  const Matrix edges =
      joined.array() * (df + weights.edge_base + weights.edge_by_common * common.array());
  const auto spread = [](const Matrix& by, const Eigen::ArrayXd& from, Eigen::ArrayXd& to) {
    loaded_kernels.times(as_panel(by), from.data(), nullptr, to.data());
  };
  Matrix bias = Matrix::Zero(order, order);
  Eigen::ArrayXd near(order);
  Eigen::ArrayXd to_near(order);
  Eigen::ArrayXd to_far(order);
  Eigen::ArrayXd near_share(order);
  Eigen::ArrayXd far_share(order);
  Eigen::ArrayXd first(order);
  Eigen::ArrayXd last(order);
  Eigen::ArrayXd from_j(order);
  Eigen::ArrayXd from_k(order);
  Eigen::ArrayXd further(order);
  for (Index k = 1; k < order; ++k) {
    for (Index j = 0; j < k; ++j) {
      const auto of_j = joined.col(j).array();
      const auto of_k = joined.col(k).array();
      near = of_j.max(of_k);
      near(j) = near(k) = 0;
      spread(joined, near, to_near);
      to_far = common.diagonal().array() - to_near - of_j - of_k;
      near_share = near / (df + weights.near_base + to_near + weights.near_by_far * to_far);
      far_share = (1 - near) / (df + weights.far_base + weights.far_by_near * to_near +
                                weights.far_by_far * to_far);
      far_share(j) = far_share(k) = 0;
      first = near_share * (1 - of_k);
      last = near_share * (1 - of_j);
      spread(edges, first, from_j);
      spread(edges, last, from_k);
      const double three = (from_j * last).sum();
      from_j *= far_share;
      from_k *= far_share;
      first = from_j * far_share;
      spread(edges, first, further);
      const double paths = weights.three * three + weights.four * (from_j * from_k).sum() +
                           weights.five * (further * from_k * far_share).sum();
      bias(j, k) = bias(k, j) = std::log1p(paths / (df + common(j, k) + weights.offset)) / 2;
    }
  }
  return bias;
}

}  // namespace corbayes
