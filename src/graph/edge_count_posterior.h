// The posterior of the number of edges, across counts too improbable for a free walk to visit.
//
// A window of counts moves slowly up the range and back, and drags a walk with it. By detailed
// balance, P(k + 1) / P(k) is the mean rate of additions at k edges over that of deletions at k
// + 1. The window does not alter the law at a given count, so it has no part in the estimate. This
// is transition-matrix Monte Carlo (Wang and Swendsen 2002).
#ifndef CORBAYES_GRAPH_EDGE_COUNT_POSTERIOR_H_
#define CORBAYES_GRAPH_EDGE_COUNT_POSTERIOR_H_

#include "graph/collapsed_walk.h"

namespace corbayes {

// The counts least, ..., most.
struct CountRange {
  Index least = 0;
  Index most = 0;

  Index size() const { return most - least + 1; }
  void visit(Archive& archive, const std::string& name, Index max_edges) {
    archive.count(name + "_least", least, 0, max_edges);
    archive.count(name + "_most", most, least, max_edges);
  }
};

// Sets `windowed` to `log_weight`, less a steep cost for straying a few edges from `centre`.
void apply_window(const std::vector<double>& log_weight, Index centre,
                  std::vector<double>& windowed);

// The walk is the caller's. At each step it moves under levelled() in the window at centre(),
// tallies its rates under levelled() alone, and calls advance().
class EdgeCountPosterior {
 public:
  EdgeCountPosterior(const std::vector<double>& log_weight, CountRange range,
                     Index steps_per_count);

  // The weights without any steep rise or fall, which the window could not drag a walk across.
  // What was taken out is added back to the estimate.
  const std::vector<double>& levelled() const { return levelled_; }
  Index centre() const;
  void tally(Index edges, const ToggleRates& rates) {
    if (edges < range_.least || edges > range_.most) return;
    tallies_.block<1, 3>(edges - range_.least, steps_ < pass_length() ? 0 : 3) +=
        Eigen::RowVector3d(1, rates.additions, rates.deletions);
  }
  void advance() { ++steps_; }
  bool finished() const { return steps_ == 2 * pass_length(); }

  // The log probability of each count in the range, up to a constant. It is minus infinity beyond
  // the counts that the walk reached.
  Vector log_probs() const {
    return estimate(tallies_.leftCols(3) + tallies_.rightCols(3)) + removed_;
  }
  // The estimate from the way up less that from the way down, which shows the size of the error.
  Vector hysteresis() const;

  CountRange range() const { return range_; }
  void visit(Archive& archive);

 private:
  Index pass_length() const;
  static Vector estimate(const Matrix& tallies);

  CountRange range_;
  std::vector<double> levelled_;
  Vector removed_;
  Index steps_per_count_;
  Index steps_ = 0;
  Matrix tallies_;  // By count: visits, additions and deletions going up, and then going down.
};

// One step of a estimate, by a collapsed walk with its score to this `power`.
void advance_estimate(EdgeCountPosterior& count_posterior, double power, CollapsedWalk& walk,
                      ScoredGraph& at, Rng& rng);

}  // namespace corbayes

#endif  // CORBAYES_GRAPH_EDGE_COUNT_POSTERIOR_H_
