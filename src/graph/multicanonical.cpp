#include "graph/multicanonical.h"

#include <algorithm>
#include <cmath>

#include "graph/modes.h"

namespace corbayes {
namespace {

// The latent variables lag behind the window, so each count needs more steps than a collapsed walk.
constexpr double kLeastStepsPerCount = 2;
constexpr double kMostStepsPerCount = 40;
constexpr double kMulticanonicalCost = 1e7;
// A valley that is raised too high would trap the chain where few of its states count.
constexpr double kUnflattened = 0.5;

// Each count is visited on the way up and on the way down, and an update costs more with each edge.
Index affordable_steps(const GraphPrior& prior, Index least_edges, double update_cost) {
  const double mean_edges = static_cast<double>(least_edges + prior.max_edges) / 2;
  const double of_step =
      update_cost + 0.04 * mean_edges * static_cast<double>(prior.allowed.order());
  const double of_pass = of_step * static_cast<double>(prior.max_edges - least_edges + 1);
  return std::lround(
      std::clamp(kMulticanonicalCost / (2 * of_pass), kLeastStepsPerCount, kMostStepsPerCount));
}

}  // namespace

MulticanonicalSearch::MulticanonicalSearch(const GraphPrior& prior, Index least_edges,
                                           double update_cost)
    : prior_(prior),
      least_edges_(least_edges),
      steps_per_count_(affordable_steps(prior, least_edges, update_cost)),
      log_weight_(prior.log_weight) {
  start_estimate();
}

void MulticanonicalSearch::start_estimate() {
  count_posterior_.emplace(prior_.log_weight, CountRange{least_edges_, prior_.max_edges},
                           steps_per_count_);
}

void MulticanonicalSearch::sweep(DecomposableSearch& search, EdgeEvidence& evidence, int sweeps,
                                 Rng& rng) {
  const bool dragged = !ready();
  if (dragged) {
    const Index centre =
        count_posterior_ ? count_posterior_->centre() : approach_++ / kStepsPerApproachedEdge;
    apply_window(count_posterior_ ? count_posterior_->levelled() : log_weight_, centre, windowed_);
  }
  for (; sweeps > 0; --sweeps) {
    search.sweep(evidence, dragged ? windowed_ : log_weight_,
                 count_posterior_ ? &*count_posterior_ : nullptr, rng);
  }
  if (!count_posterior_) return;
  count_posterior_->advance();
  if (count_posterior_->finished()) end_estimate(rng);
}

void MulticanonicalSearch::end_estimate(Rng& rng) {
  const Modes modes = find_modes(*count_posterior_);
  count_posterior_.reset();
  for (Index k = 0; k < modes.range.size(); ++k) {
    log_weight_[modes.range.least + k] +=
        std::max(0.0, modes.added_weight(k) - modes.added_weight_error(k) - kUnflattened);
  }
  valley_ = modes.valley;
  goal_ = modes.range.least + rng.choose(modes.flattened);
  approach_ = kStepsPerApproachedEdge * least_edges_;
}

bool MulticanonicalSearch::counts(const Graph& graph, Rng& rng) const {
  const Index edges = graph.edge_count();
  return rng.exponential() > log_weight_[edges] - prior_.log_weight[edges];
}

void MulticanonicalSearch::visit(Archive& archive) {
  Index estimating = count_posterior_ ? 1 : 0;
  archive.count("multicanonical_estimating", estimating, 0, 1);
  archive.count("multicanonical_least_edges", least_edges_, 0, prior_.max_edges);
  archive.count("multicanonical_approach", approach_, 0,
                kStepsPerApproachedEdge * prior_.max_edges);
  archive.count("multicanonical_goal", goal_, 0, prior_.max_edges);
  archive.count("multicanonical_valley", valley_, 0, prior_.max_edges);
  archive.field("multicanonical_log_weight", log_weight_);
  archive.count("multicanonical_steps_per_count", steps_per_count_, 1,
                std::lround(kMostStepsPerCount));
  if (archive.loading()) estimating == 1 ? start_estimate() : count_posterior_.reset();
  if (count_posterior_) count_posterior_->visit(archive);
}

}  // namespace corbayes
