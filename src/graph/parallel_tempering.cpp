#include "graph/parallel_tempering.h"

#include <algorithm>
#include <cmath>
#include <string>
#include <utility>

namespace corbayes {
namespace {

constexpr Index kStartingReplicas = 5;
constexpr Index kMostReplicas = 10;
// Round trips per sweep are most frequent when about half of the exchanges are refused.
constexpr double kRefusalRate = 0.55;

}  // namespace

ParallelTempering::ParallelTempering(std::vector<double> cold, std::vector<double> hold,
                                     std::vector<double> score_gap, const ScoredGraph& start)
    : cold_(std::move(cold)),
      hold_(std::move(hold)),
      score_gap_(std::move(score_gap)),
      graphs_{start} {
  set_replicas(kStartingReplicas);
}

// Each new replica starts at the graph of the old one nearest in heat.
void ParallelTempering::set_replicas(Index count) {
  const std::vector<ScoredGraph> old = std::exchange(graphs_, {});
  laws_.clear();
  for (Index replica = 0; replica < count; ++replica) {
    const double place = static_cast<double>(replica) / static_cast<double>(count - 1);
    GraphLaw law{std::pow(kHottestPower, place), cold_};
    const double share = (1 - law.power) / (1 - kHottestPower);
    const double curvature = share * (law.power - kHottestPower) / 2;
    for (Index k = 0; k < length(cold_); ++k) {
      law.log_weight[k] = law.power * cold_[k] + share * hold_[k] + curvature * score_gap_[k];
    }
    laws_.push_back(std::move(law));
    graphs_.push_back(old[std::lround(place * static_cast<double>(old.size() - 1))]);
  }
}

void ParallelTempering::advance(CollapsedWalk& walk, Rng& rng) {
  for (Index replica = 0; replica < replicas(); ++replica)
    walk.sweep(graphs_[replica], laws_[replica], rng);
  for (Index replica = std::fmod(rounds_++, 2) == 0 ? 0 : 1; replica + 1 < replicas();
       replica += 2) {
    const auto preference = [&](const ScoredGraph& at) {
      return laws_[replica].log_density(at) - laws_[replica + 1].log_density(at);
    };
    if (rng.exponential() > preference(graphs_[replica]) - preference(graphs_[replica + 1])) {
      std::swap(graphs_[replica], graphs_[replica + 1]);
    } else {
      ++refusals_;
    }
  }
}

double ParallelTempering::cost(const CollapsedWalk& walk) const {
  double total = 0;
  for (const ScoredGraph& at : graphs_) total += walk.cost(at.graph.edge_count());
  return total;
}

// The sum of the pairs' refusal rates hardly depends on their number. Each is tried every other
// round.
void ParallelTempering::resize() {
  const double barrier = 2 * refusals_ / std::max(rounds_, 1.0);
  set_replicas(std::clamp<Index>(1 + std::lround(barrier / kRefusalRate + 0.3), 2, kMostReplicas));
  rounds_ = refusals_ = 0;
}

void ParallelTempering::visit(Archive& archive) {
  Index count = replicas();
  archive.count("tempering_replicas", count, 2, kMostReplicas);
  archive.field("tempering_cold", cold_);
  archive.field("tempering_hold", hold_);
  archive.field("tempering_score_gap", score_gap_);
  archive.field("tempering_rounds", rounds_);
  archive.field("tempering_refusals", refusals_);
  if (archive.loading()) set_replicas(count);
  for (Index replica = 0; replica < count; ++replica) {
    visit_scored(archive, graphs_[replica], "tempering_graph" + std::to_string(replica));
  }
}

}  // namespace corbayes
