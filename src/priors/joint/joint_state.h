// A joint prior on the networks of groups: a common network, and each group's differences from it.
//
// The common partial correlations have the prior of priors/adaptive/adaptive.h, without factors. At
// each pair, each group differs with one probability, which is Beta(1, 2). So two groups are as
// likely as not to differ. A group that differs has the common value plus a shift, which has a slab
// of its own. Or, if the common network has the edge and need not, the group is as likely to lack
// it. All of this is restricted to positive definite matrices in every group.
#ifndef CORBAYES_PRIORS_JOINT_JOINT_STATE_H_
#define CORBAYES_PRIORS_JOINT_JOINT_STATE_H_

#include <cmath>
#include <vector>

#include "priors/adaptive/edge_slabs.h"

namespace corbayes {

// A set of groups is held in the bits of one word.
inline constexpr Index kMostJointGroups = 64;

struct JointPrior {
  // Group g has the precision T C T, where C has a unit diagonal. Each T_j^2 is gamma, with this
  // shape and rates(j, g).
  double shape;
  Matrix rates;
  GraphPrior graphs;  // Of the common network.
  SlabHyperprior edge_slab, shift_slab;

  Index order() const { return rates.rows(); }
  Index groups() const { return rates.cols(); }
};

// A group's partial correlation is the common one exactly, or is zero, or has been shifted. So
// these matrices say which groups differ, and how.
struct JointState {
  // `given` must outlive this.
  explicit JointState(const JointPrior& given)
      : prior(given),
        graph(given.order()),
        weights(given.graphs),
        common(Matrix::Zero(given.order(), given.order())),
        partials(given.groups(), common),
        edges(given.edge_slab),
        shifts(given.shift_slab) {}

  const Slab& edge_slab(Index j, Index k) const { return edges.of(weights, j, k); }
  // How many times a group could differ at a pair.
  double chances_to_differ() const {
    return static_cast<double>(prior.groups() * prior.graphs.allowed.edge_count());
  }
  // The log odds of a difference beside some `others`, with its probability integrated out.
  double log_difference_odds(Index others) const {
    const auto count = static_cast<double>(others);
    return std::log((1 + count) / (1 + chances_to_differ() - count));
  }
  // The log probability that a difference from a common edge is a shift. Unless the edge is
  // required, it is also that of the edge's being lacked.
  double log_shift_share(Index j, Index k) const {
    return prior.graphs.is_free(j, k) ? -std::log(2.0) : 0;
  }

  const JointPrior& prior;
  Graph graph;  // Of the common network.
  GraphWeights weights;
  Matrix common;                 // These have zeros on their diagonals.
  std::vector<Matrix> partials;  // Of each group.
  Index differences = 0;         // Summed over the groups and the pairs.
  EdgeSlabs edges;
  Slab shifts;
};

}  // namespace corbayes

#endif  // CORBAYES_PRIORS_JOINT_JOINT_STATE_H_
