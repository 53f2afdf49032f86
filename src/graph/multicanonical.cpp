#include "graph/multicanonical.h"

#include <algorithm>
#include <cmath>

#include "graph/modes.h"

namespace corbayes {
namespace {

// The latent variables lag behind the window, so each count needs more steps than a collapsed walk.
constexpr double kLeastStepsPerCount = 2;
constexpr double kMostStepsPerCount = 40;
constexpr double kMulticanonicalCost = 3e6;
// A valley that is raised too high would trap the chain where few of its states count.
constexpr double kUnflattened = 0.5;

}  // namespace

MulticanonicalSearch::MulticanonicalSearch(const GraphPrior& prior, Index least_edges)
    : prior_(prior), least_edges_(least_edges), log_weight_(prior.log_weight) {
  start_estimate();
}

void MulticanonicalSearch::start_estimate() {
  const CountRange range{least_edges_, prior_.max_edges};
  const double steps = kMulticanonicalCost / estimate_cost(prior_.allowed.order(), range);
  count_posterior_.emplace(prior_.log_weight, range,
                           std::lround(std::clamp(steps, kLeastStepsPerCount, kMostStepsPerCount)));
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
  if (archive.loading()) estimating == 1 ? start_estimate() : count_posterior_.reset();
  if (count_posterior_) count_posterior_->visit(archive);
}

}  // namespace corbayes
