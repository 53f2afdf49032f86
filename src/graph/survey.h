// The work of warm-up on a collapsed graph posterior: learn whether single toggles suffice, and if
// not, where the mass lies and what temperatures will cover it. It goes a sweep at a time, so that
// a chain can stop and be saved at any point.
#ifndef CORBAYES_GRAPH_SURVEY_H_
#define CORBAYES_GRAPH_SURVEY_H_

#include <optional>
#include <vector>

#include "graph/edge_count_posterior.h"
#include "graph/parallel_tempering.h"
#include "graph/pilot.h"
#include "graph/score_gap.h"

namespace corbayes {

class Survey {
 public:
  // Unless `wants_tempering`, it ends without one if the pilot's walks agree.
  Survey(const GraphPrior& prior, bool wants_tempering);

  // Returns the cost spent, in the walk's units.
  double advance(CollapsedWalk& walk, Rng& rng);
  bool finished() const { return stage_ == kFinished; }

  // These describe a finished survey.
  std::optional<ParallelTempering> tempering() const;
  // Whether a graph is outside the counts that hold the mass, or in a minor mode among them.
  bool is_astray(Index edges) const;
  const ScoredGraph& typical() const { return typical_; }
  Index valley() const { return valley_; }
  double disagreement() const { return pilot_.disagreement(); }
  bool left_dense_mode_unexplored() const { return pilot_.left_dense_mode_unexplored(); }

  void visit(Archive& archive);

 private:
  static constexpr Index kPilot = 0, kColdEstimate = 1, kHotEstimate = 2, kFinished = 3;

  void end_pilot(const CollapsedWalk& walk, Rng& rng);
  void end_cold_estimate(const CollapsedWalk& walk, Rng& rng);
  void end_hot_estimate();
  double power() const;
  void choose_sweeps(const CollapsedWalk& walk, double most);
  void start_estimate();

  const GraphPrior& prior_;
  Index wants_tempering_;
  Index stage_ = kPilot;
  Pilot pilot_;
  std::optional<EdgeCountPosterior> count_posterior_;
  CountRange range_;  // The counts that hold the mass.
  ScoredGraph typical_, walked_;
  Index valley_ = 0;
  Index sweeps_per_count_ = 1;  // Of the estimate under way.
  Index is_refined_ = 0;  // Whether the cold estimate has been begun again, with more of them.
  // The weights of the tempering. `hold_` is first the law to hold to.
  std::vector<double> cold_, hold_;
  ScoreGap score_gap_;
};

}  // namespace corbayes

#endif  // CORBAYES_GRAPH_SURVEY_H_
