#include "graph/survey.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "graph/modes.h"

namespace corbayes {
namespace {

// The cold estimate goes this many edges beyond those that the pilot saw.
constexpr Index kBeyondPilot = 8;
// Ten sweeps a count put two modes' log odds within about 1. More expensive estimates have fewer.
constexpr double kMostSweepsPerCount = 10;
constexpr double kEstimateCost = 4e6;
// Past either end of the range, the hot replicas meet a normal wall of this width in edges.
constexpr double kWallWidth = 4;
constexpr double kLeastBend = 3;

// Whether the weights bend up and then down again. They may then make modes at neither end of the
// edge counts, where no pilot walk looks.
bool has_inner_valley(const GraphPrior& prior) {
  double lowest = std::numeric_limits<double>::infinity();
  double crest = -lowest;
  for (Index k = prior.required.edge_count(); k < prior.max_edges; ++k) {
    const double rise = prior.log_weight[k + 1] - prior.log_weight[k];
    if (rise < crest - kLeastBend) return true;
    if (rise > lowest + kLeastBend) crest = std::max(crest, rise);
    lowest = std::min(lowest, rise);
  }
  return false;
}

}  // namespace

Survey::Survey(const GraphPrior& prior, bool wants_tempering)
    : prior_(prior),
      wants_tempering_(wants_tempering ? 1 : 0),
      pilot_(prior),
      typical_{prior.required},
      walked_{prior.required},
      cold_(prior.log_weight),
      hold_(cold_.size()) {}

double Survey::advance(CollapsedWalk& walk, Rng& rng) {
  if (stage_ == kPilot) {
    const double cost = pilot_.advance(walk, rng);
    if (pilot_.finished()) end_pilot(rng);
    return cost;
  }
  advance_estimate(*count_posterior_, power(), walk, walked_, rng);
  const double cost = sweep_cost(walked_.graph.order(), walked_.graph.edge_count());
  if (!count_posterior_->finished()) return cost;
  if (stage_ == kColdEstimate) {
    end_cold_estimate(rng);
  } else {
    end_hot_estimate();
  }
  return cost;
}

void Survey::end_pilot(Rng& rng) {
  range_ = {std::max(pilot_.least_edges() - kBeyondPilot, prior_.required.edge_count()),
            std::min(pilot_.most_edges() + kBeyondPilot, prior_.max_edges)};
  if (prior_.allowed.order() <= kMostDenseOrder && has_inner_valley(prior_)) {
    range_ = {prior_.required.edge_count(), prior_.max_edges};
    wants_tempering_ = 1;
  }
  typical_ = pilot_.end_near(range_.least, range_.least, rng);
  if (!pilot_.walks_agree()) wants_tempering_ = 1;
  stage_ = wants_tempering_ == 1 ? kColdEstimate : kFinished;
  if (!finished()) start_estimate();
}

// With its valleys raised, the cold chain walks freely between the modes.
void Survey::end_cold_estimate(Rng& rng) {
  const Modes modes = find_modes(*count_posterior_);
  range_ = modes.range;
  valley_ = modes.valley;
  for (Index k = 0; k < range_.size(); ++k) {
    cold_[range_.least + k] += modes.added_weight(k);
    hold_[range_.least + k] = modes.flattened(k);
  }
  typical_ = pilot_.end_near(range_.least, range_.most, rng);
  stage_ = kHotEstimate;
  start_estimate();
}

void Survey::end_hot_estimate() {
  const Vector hot = count_posterior_->log_probs();
  Index first = 0;
  Index last = hot.size() - 1;
  while (first < last && std::isinf(hot(first))) ++first;
  while (last > first && std::isinf(hot(last))) --last;
  Vector known = Eigen::Map<const Vector>(&hold_[range_.least], hot.size()) - hot;
  if (std::isinf(hot(first))) known.setZero();
  const Index span = std::min<Index>(last - first, 8);
  for (Index k = 0; k < length(hold_); ++k) {
    const Index place = k - range_.least;
    const Index nearest = std::clamp(place, first, last);
    const Index inner = place < first ? first + span : last - span;
    const auto beyond = static_cast<double>(std::abs(place - nearest));
    const double slope =
        (known(nearest) - known(inner)) / static_cast<double>(std::max<Index>(span, 1));
    hold_[k] = known(nearest) + beyond * (slope - beyond / (2 * kWallWidth * kWallWidth));
  }
  count_posterior_.reset();
  stage_ = kFinished;
}

double Survey::power() const { return stage_ == kColdEstimate ? 1 : kHottestPower; }

void Survey::start_estimate() {
  std::vector<double> log_weight = cold_;
  for (double& weight : log_weight) weight *= power();
  const double sweeps = kEstimateCost / estimate_cost(prior_.allowed.order(), range_);
  count_posterior_.emplace(log_weight, range_,
                           std::lround(std::clamp(sweeps, 1.0, kMostSweepsPerCount)));
  walked_ = typical_;
}

std::optional<ParallelTempering> Survey::tempering() const {
  if (wants_tempering_ == 0) return std::nullopt;
  return ParallelTempering(cold_, hold_, typical_);
}

void Survey::visit(Archive& archive) {
  archive.count("survey_wants_tempering", wants_tempering_, 0, 1);
  archive.count("survey_stage", stage_, kPilot, kHotEstimate);
  archive.count("survey_valley", valley_, 0, prior_.max_edges);
  range_.visit(archive, "survey_range", prior_.max_edges);
  visit_scored(archive, typical_, "survey_graph");
  archive.field("survey_cold", cold_);
  archive.field("survey_hold", hold_);
  pilot_.visit(archive);
  if (stage_ == kPilot) return;
  if (archive.loading()) start_estimate();
  count_posterior_->visit(archive);
  visit_scored(archive, walked_, "edge_count_graph");
}

}  // namespace corbayes
