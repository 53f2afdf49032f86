// What the priors on any graph share: a precision matrix that is redrawn a column at a time, each
// column's edges first with the column integrated out.
#ifndef CORBAYES_PRIORS_COLUMNS_COLUMN_SAMPLER_H_
#define CORBAYES_PRIORS_COLUMNS_COLUMN_SAMPLER_H_

#include <cmath>
#include <limits>

#include "graph/graph_prior.h"
#include "priors/columns/column_regression.h"
#include "priors/matrix_sampler.h"

namespace corbayes {

class ColumnSampler : public MatrixSampler {
 public:
  void update(const Scatter& scatter, Rng& rng, const Phase& phase) override;
  const Matrix& precision() const final { return precision_; }
  double log_det_precision() const final { return covariance_.log_det_source(); }
  void rescale(const Vector& factors) final;
  void record(Trace& trace) const override;
  void visit(Archive& archive) override;

 protected:
  // Starts at a diagonal matrix and a random sparse graph. `graphs` must outlive this. Set
  // `conditional_edges` if every toggle that search_edges() draws will stand, so that its
  // probabilities are the chain's own and may be averaged in place of the edges.
  ColumnSampler(const Kernels& kernels, const GraphPrior& graphs, const Vector& diagonal,
                Index most_starting_edges, bool conditional_edges, Rng& rng);

  // Calls begin_column(), then search_edges() if asked to, and redraws the column.
  virtual void update_column(Index j, const Scatter& scatter, bool search, Rng& rng) = 0;
  void sweep(const Scatter& scatter, bool search, Rng& rng);
  // Leaves the neighbours of j in `neighbours_`.
  void begin_column(Index j, const Vector& scale);
  bool may_add(Index j, Index k);

  // Gibbs sampling of each edge at j. `log_odds(k, present)` is what the matrix prior adds to the
  // log odds of the edge to k, and `confirm(k, present)` may refuse a toggle just before it is
  // made. Most edges stay, so one uniform serves until the chance that all have stayed falls below
  // it.
  template <typename LogOdds, typename Confirm>
  void search_edges(Index j, bool backwards, LogOdds log_odds, Confirm confirm, Rng& rng) {
    double threshold = rng.uniform();
    double all_stayed = 1;
    for (Index step = 0; step < graph_.order();) {
      const Index count = offer_edges(j, backwards, log_odds, step);
      column_.weigh(batch_);
      for (Index place = 0; place < count; ++place) {
        const Index k = offered_[place];
        const bool present = graph_.has_edge(j, k);
        const double absence = batch_.absences[place];
        if (std::isnan(absence)) throw SingularMatrix();
        inclusion_(k, j) = 1 - absence;
        if (tallies_.size() > 0)
          tallies_.col(graph_.edge_count() - (present ? 1 : 0)) +=
              Eigen::Vector2d(1 - absence, absence);
        all_stayed *= present ? 1 - absence : absence;
        if (all_stayed >= threshold) continue;
        threshold = rng.uniform();
        all_stayed = 1;
        if (!confirm(k, present)) continue;
        graph_.toggle(j, k);
        present ? column_.fix_entry(k) : column_.free_entry(k);
        step = backwards ? graph_.order() - k : k + 1;
        break;
      }
    }
  }

  // Two variables that explain the same part of j can each hold its edge for thousands of toggles.
  // This takes a few random edges at j, and for each strong one, draws its other end afresh from
  // all that would be strong in its place. `log_odds(k, dropped)` is what the matrix prior adds for
  // k, and `toggled(k, present)` is called before each change. No limit on cliques is kept.
  template <typename LogOdds, typename Toggled>
  void swap_edges(Index j, LogOdds log_odds, Toggled toggled, Rng& rng) {
    const Index degree = length(column_.freed());
    for (Index turn = 0; turn < (degree + 3) / 4; ++turn) {
      const Index old = column_.freed()[rng.below(degree)];
      if (!graphs_.is_free(j, old)) continue;
      column_.find_rivals(old, rivals_);
      if (rivals_.size() < 2) continue;
      log_weights_.clear();
      for (const ColumnRegression::Rival& rival : rivals_) {
        const Index k = rival.entry;
        log_weights_.push_back(graphs_.is_free(j, k)
                                   ? rival.log_evidence + graphs_.edge_weight(k, j) +
                                         log_odds(k, old)
                                   : -std::numeric_limits<double>::infinity());
      }
      const Index fresh =
          rivals_[rng.choose(Eigen::Map<const Vector>(log_weights_.data(), length(rivals_)))].entry;
      if (fresh == old) continue;
      toggled(old, true);
      graph_.toggle(j, old);
      column_.fix_entry(old);
      toggled(fresh, false);
      graph_.toggle(j, fresh);
      column_.free_entry(fresh);
    }
  }

  const GraphPrior& graphs_;
  Graph graph_;
  Matrix precision_;
  TrackedInverse covariance_;
  ColumnRegression column_;
  Indices neighbours_;
  // If given a column for each count of other edges, it sums the last sweep's conditional
  // probabilities of presence and of absence.
  Eigen::Matrix2Xd tallies_;

 private:
  // Fills the batch with the next free edges from `step` on, which it advances, and counts them.
  template <typename LogOdds>
  Index offer_edges(Index j, bool backwards, LogOdds& log_odds, Index& step) {
    const Index edges = graph_.edge_count();
    const std::vector<double>& weights = graphs_.log_weight;
    const double to_stay = edges > 0 ? weights[edges] - weights[edges - 1] : 0;
    const double to_join = edges < graphs_.max_edges ? weights[edges + 1] - weights[edges]
                                                     : -std::numeric_limits<double>::infinity();
    Index count = 0;
    for (; step < graph_.order() && count < EdgeBatch::kSize; ++step) {
      const Index k = backwards ? graph_.order() - 1 - step : step;
      if (!graphs_.is_free(j, k)) continue;
      const bool present = graph_.has_edge(j, k);
      column_.offer(
          k, (present ? to_stay : to_join) + graphs_.edge_weight(k, j) + log_odds(k, present),
          count, batch_);
      offered_[count++] = k;
    }
    return count;
  }

  EdgeBatch batch_ = {};
  Index offered_[EdgeBatch::kSize] = {};
  bool conditional_edges_;
  Matrix inclusion_;  // Column j has the conditional probabilities of the edges at j.
  double starting_sweeps_;
  Indices common_;
  std::vector<ColumnRegression::Rival> rivals_;
  std::vector<double> log_weights_;
};

}  // namespace corbayes

#endif  // CORBAYES_PRIORS_COLUMNS_COLUMN_SAMPLER_H_
