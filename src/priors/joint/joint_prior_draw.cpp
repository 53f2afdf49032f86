// Independent draws from the prior of joint_state.h, by rejection.
#include <cmath>
#include <utility>

#include "priors/adaptive/prior_draw.h"
#include "priors/joint/joint_networks.h"

namespace corbayes {
namespace {

constexpr int kMostJointProposals = 1000;

// The upper triangles are drawn a column at a time, so that most failures are found early.
bool propose_networks(JointState& draw, IndependentGraphs& graphs, std::vector<Matrix>& roots,
                      Rng& rng) {
  const GraphPrior& limits = draw.prior.graphs;
  graphs.begin(rng);
  draw.edges.draw_parameters(rng);
  draw.shifts.draw_parameters(rng);
  const double difference_probability = 1 - std::sqrt(rng.uniform());
  for (Index j = 0; j < draw.prior.order(); ++j) {
    for (Index i = 0; i < j; ++i) {
      const Slab& slab = draw.edges.of(graphs.weights(), i, j);
      const double common = graphs.joins(j, i, rng) ? slab.draw_value(rng) : 0;
      draw.common(i, j) = draw.common(j, i) = common;
      for (Matrix& partials : draw.partials) {
        double own = common;
        if (limits.allowed.has_edge(j, i) && rng.uniform() < difference_probability) {
          const bool lacks = common != 0 && limits.is_free(j, i) && rng.uniform() < 0.5;
          own = lacks ? 0 : common + draw.shifts.draw_value(rng);
        }
        partials(i, j) = partials(j, i) = own;
      }
    }
    for (Index g = 0; g < length(roots); ++g) {
      if (!extend_root(roots[g], j, -draw.partials[g].col(j).head(j))) return false;
    }
  }
  return true;
}

}  // namespace

bool draw_joint_prior(JointState& state, Rng& rng) {
  IndependentGraphs graphs(state.prior.graphs);
  if (!graphs.is_possible()) return false;
  JointState draw(state.prior);
  std::vector<Matrix> roots = draw.partials;
  for (int proposal = 0; proposal < kMostJointProposals; ++proposal) {
    if (!propose_networks(draw, graphs, roots, rng) || !graphs.finish(state.graph, state.weights))
      continue;
    state.common = draw.common;
    state.partials = draw.partials;
    state.edges = draw.edges;
    state.shifts = draw.shifts;
    return true;
  }
  return false;
}

}  // namespace corbayes
