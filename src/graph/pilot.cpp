#include "graph/pilot.h"

#include <algorithm>
#include <string>

#include "graph/decomposable_search.h"

namespace corbayes {
namespace {

constexpr Index kWalks = 4;
constexpr Index kWalkSweeps = 400;
constexpr Index kDroppedSweeps = 100;
// Walks this close on every edge mix fast enough for a default run with no thinning.
constexpr double kAgreement = 0.5;

}  // namespace

bool dense_mode_may_matter(const GraphPrior& prior, const ScoredGraph& sparse,
                           double complete_score) {
  const Index order = prior.allowed.order();
  if (4 * prior.max_edges <= order * (order - 1) || 2 * prior.max_clique <= order) return false;
  if (prior.max_edges < prior.allowed.edge_count() || prior.max_clique < order) return true;
  return complete_score + prior.log_weight[prior.max_edges] + 2 * static_cast<double>(order) >
         sparse.score + prior.log_weight[sparse.graph.edge_count()];
}

Pilot::Pilot(const GraphPrior& prior)
    : prior_(prior),
      law_{1, prior.log_weight},
      walks_(kWalks, {prior.required}),
      frequencies_(Matrix::Zero(length(prior.log_weight) - 1, kWalks)),
      least_edges_(prior.max_edges) {}

bool Pilot::finished() const { return sweeps_ == kWalks * kWalkSweeps; }

double Pilot::advance(CollapsedWalk& walk, Rng& rng) {
  const Index number = sweeps_ / kWalkSweeps;
  const Index done = sweeps_++ % kWalkSweeps;
  if (done == 0) start_walk(number, walk, rng);
  walk.sweep(walks_[number], law_, rng);
  const Graph& graph = walks_[number].graph;
  if (done >= kDroppedSweeps) {
    least_edges_ = std::min(least_edges_, graph.edge_count());
    most_edges_ = std::max(most_edges_, graph.edge_count());
    double* frequency = &frequencies_(0, number);
    for (Index k = 1; k < graph.order(); ++k) {
      for (Index j = 0; j < k; ++j) *frequency++ += graph.has_edge(j, k) ? 1 : 0;
    }
  }
  return walk.cost(graph.edge_count());
}

void Pilot::start_walk(Index number, CollapsedWalk& walk, Rng& rng) {
  const Index order = prior_.allowed.order();
  const auto sparsest = std::min_element(walks_.begin(), walks_.begin() + number,
                                         [](const ScoredGraph& a, const ScoredGraph& b) {
                                           return a.graph.edge_count() < b.graph.edge_count();
                                         });
  const bool wanted = number == kWalks - 1 &&
                      dense_mode_may_matter(prior_, *sparsest, walk.score(complete_graph(order)));
  unexplored_ = wanted && order > kMostDenseOrder ? 1 : 0;
  ScoredGraph& start = walks_[number];
  start.graph = wanted && unexplored_ == 0 ? random_graph(prior_, prior_.max_edges, rng)
                                           : random_sparse_graph(prior_, rng);
  start.score = walk.score(start.graph);
}

bool Pilot::walks_agree() const { return disagreement() < kAgreement; }

double Pilot::disagreement() const {
  const double gap =
      (frequencies_.rowwise().maxCoeff() - frequencies_.rowwise().minCoeff()).maxCoeff();
  return gap / (kWalkSweeps - kDroppedSweeps);
}

const ScoredGraph& Pilot::end_near(Index least, Index most, Rng& rng) const {
  Vector closeness(kWalks);
  for (Index number = 0; number < kWalks; ++number) {
    const Index edges = walks_[number].graph.edge_count();
    closeness(number) =
        -100 * static_cast<double>(std::max({least - edges, edges - most, Index{0}}));
  }
  return walks_[rng.choose(closeness)];
}

void Pilot::visit(Archive& archive) {
  for (Index number = 0; number < kWalks; ++number) {
    visit_scored(archive, walks_[number], "pilot_graph" + std::to_string(number));
  }
  archive.field("pilot_frequencies", frequencies_);
  archive.count("pilot_sweeps", sweeps_, 0, kWalks * kWalkSweeps);
  archive.count("pilot_least_edges", least_edges_, 0, prior_.max_edges);
  archive.count("pilot_most_edges", most_edges_, 0, prior_.max_edges);
  archive.count("pilot_unexplored", unexplored_, 0, 1);
}

}  // namespace corbayes
