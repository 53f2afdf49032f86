#include "graph/survey.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "graph/modes.h"

namespace corbayes {
namespace {

// The cold estimate goes this many edges beyond those that the pilot saw.
constexpr Index kBeyondPilot = 8;
// A few sweeps a count show whether there are two modes. If there are, an error in their odds would
// keep the walks in one, so the estimate is made again. Expensive estimates have fewer sweeps.
constexpr double kFirstSweepsPerCount = 10;
constexpr double kRefinedSweepsPerCount = 150;
constexpr double kEstimateCost = 3e6;
// Where two modes matter, the cold walk's law is at most this far above its level between them.
constexpr double kMostPeak = 2;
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
      hold_(cold_.size()),
      score_gap_(length(cold_)) {}

double Survey::advance(CollapsedWalk& walk, Rng& rng) {
  if (stage_ == kPilot) {
    const double cost = pilot_.advance(walk, rng);
    if (pilot_.finished()) end_pilot(walk, rng);
    return cost;
  }
  advance_estimate(*count_posterior_, power(), walk, walked_, rng);
  if (stage_ == kColdEstimate) {
    score_gap_.add_cold(walked_);
  } else {
    score_gap_.add_hot(walked_);
  }
  const double cost = walk.cost(walked_.graph.edge_count());
  if (!count_posterior_->finished()) return cost;
  if (stage_ == kColdEstimate) {
    end_cold_estimate(walk, rng);
  } else {
    end_hot_estimate();
  }
  return cost;
}

void Survey::end_pilot(const CollapsedWalk& walk, Rng& rng) {
  range_ = {std::max(pilot_.least_edges() - kBeyondPilot, prior_.required.edge_count()),
            std::min(pilot_.most_edges() + kBeyondPilot, prior_.max_edges)};
  if (prior_.allowed.order() <= kMostDenseOrder && has_inner_valley(prior_)) {
    range_ = {prior_.required.edge_count(), prior_.max_edges};
    wants_tempering_ = 1;
  }
  typical_ = pilot_.end_near(range_.least, range_.least, rng);
  if (!pilot_.walks_agree()) wants_tempering_ = 1;
  stage_ = wants_tempering_ == 1 ? kColdEstimate : kFinished;
  if (finished()) return;
  choose_sweeps(walk, kFirstSweepsPerCount);
  start_estimate();
}

// With its valleys raised, the cold chain walks freely between the modes.
void Survey::end_cold_estimate(const CollapsedWalk& walk, Rng& rng) {
  const Modes modes = find_modes(*count_posterior_);
  if (modes.valley > 0 && is_refined_ == 0) {
    is_refined_ = 1;
    const Index first_sweeps = sweeps_per_count_;
    choose_sweeps(walk, kRefinedSweepsPerCount);
    if (sweeps_per_count_ > 2 * first_sweeps) return start_estimate();
  }
  range_ = modes.range;
  valley_ = modes.valley;
  const double highest = valley_ > 0 ? modes.flattened(valley_ - range_.least) + kMostPeak
                                     : modes.flattened.maxCoeff();
  for (Index k = 0; k < range_.size(); ++k) {
    hold_[range_.least + k] = std::min(modes.flattened(k), highest);
    cold_[range_.least + k] += modes.added_weight(k) + hold_[range_.least + k] - modes.flattened(k);
  }
  // A walk that began in a minor mode would take long to leave it, so with no valley that matters
  // they all begin near the peak.
  Index peak = 0;
  modes.flattened.maxCoeff(&peak);
  const CountRange starts =
      valley_ > 0 ? range_ : CountRange{range_.least + peak, range_.least + peak};
  typical_ = pilot_.end_near(starts.least, starts.most, rng);
  stage_ = kHotEstimate;
  // Heat makes the walk faster, and its estimate better.
  choose_sweeps(walk, valley_ > 0 ? kRefinedSweepsPerCount / 3 : kFirstSweepsPerCount);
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

bool Survey::is_astray(Index edges) const {
  const bool is_far = 2 * std::abs(edges - typical_.graph.edge_count()) > range_.size();
  return edges < range_.least || edges > range_.most || (valley_ == 0 && is_far);
}

double Survey::power() const { return stage_ == kColdEstimate ? 1 : kHottestPower; }

// Each count is visited on the way up and on the way down.
void Survey::choose_sweeps(const CollapsedWalk& walk, double most) {
  double cost = 0;
  for (Index k = range_.least; k <= range_.most; ++k) cost += 2 * walk.cost(k);
  sweeps_per_count_ = std::lround(std::clamp(kEstimateCost / cost, 1.0, most));
}

void Survey::start_estimate() {
  std::vector<double> log_weight = cold_;
  for (double& weight : log_weight) weight *= power();
  count_posterior_.emplace(log_weight, range_, sweeps_per_count_);
  walked_ = typical_;
}

std::optional<ParallelTempering> Survey::tempering() const {
  if (wants_tempering_ == 0) return std::nullopt;
  return ParallelTempering(cold_, hold_, score_gap_.smoothed(range_), typical_);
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
  archive.count("survey_sweeps_per_count", sweeps_per_count_, 1,
                std::lround(kRefinedSweepsPerCount));
  archive.count("survey_is_refined", is_refined_, 0, 1);
  if (archive.loading()) start_estimate();
  count_posterior_->visit(archive);
  score_gap_.visit(archive);
  visit_scored(archive, walked_, "edge_count_graph");
}

}  // namespace corbayes
