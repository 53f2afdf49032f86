// How much higher a walk's mean score is at full power than at the hottest, by the number of edges.
#ifndef CORBAYES_GRAPH_SCORE_GAP_H_
#define CORBAYES_GRAPH_SCORE_GAP_H_

#include <algorithm>
#include <cmath>
#include <vector>

#include "graph/edge_count_posterior.h"

namespace corbayes {

class ScoreGap {
 public:
  explicit ScoreGap(Index counts)
      : cold_{Vector::Zero(counts), Vector::Zero(counts)}, hot_(cold_) {}

  void add_cold(const ScoredGraph& at) { cold_.add(at); }
  void add_hot(const ScoredGraph& at) { hot_.add(at); }

  // The gaps within `range` are averaged under a double exponential kernel, and the nearest serves
  // beyond it. They are zero where the two walks had no count in common.
  std::vector<double> smoothed(CountRange range) const {
    constexpr double kWidth = 4;
    std::vector<double> gaps(cold_.visits.size());
    for (Index k = range.least; k <= range.most; ++k) {
      double total = 0;
      for (Index other = range.least; other <= range.most; ++other) {
        if (cold_.visits(other) == 0 || hot_.visits(other) == 0) continue;
        const double weight = std::exp(-static_cast<double>(std::abs(other - k)) / kWidth);
        total += weight;
        gaps[k] += weight * (cold_.mean(other) - hot_.mean(other));
      }
      if (total > 0) gaps[k] /= total;
    }
    for (Index k = 0; k < length(gaps); ++k) gaps[k] = gaps[std::clamp(k, range.least, range.most)];
    return gaps;
  }

  void visit(Archive& archive) {
    archive.field("survey_cold_visits", cold_.visits);
    archive.field("survey_cold_scores", cold_.sums);
    archive.field("survey_hot_visits", hot_.visits);
    archive.field("survey_hot_scores", hot_.sums);
  }

 private:
  struct Tallies {
    Vector visits, sums;

    void add(const ScoredGraph& at) {
      if (!std::isfinite(at.score)) return;
      ++visits(at.graph.edge_count());
      sums(at.graph.edge_count()) += at.score;
    }
    double mean(Index edges) const { return sums(edges) / visits(edges); }
  };

  Tallies cold_, hot_;
};

}  // namespace corbayes

#endif  // CORBAYES_GRAPH_SCORE_GAP_H_
