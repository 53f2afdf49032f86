// What the priors on any graph share: a precision matrix that is redrawn a column at a time, each
// column's edges first with the column integrated out.
//
// The matrix may go on past the graph's vertices, with a row for each of some latent variables.
// Those are joined to every vertex and not to each other, and their columns are not redrawn.
#ifndef CORBAYES_PRIORS_COLUMNS_COLUMN_SAMPLER_H_
#define CORBAYES_PRIORS_COLUMNS_COLUMN_SAMPLER_H_

#include <cmath>
#include <limits>

#include "graph/graph_weights.h"
#include "priors/columns/column_regression.h"
#include "priors/columns/induced_column.h"
#include "priors/induced_update.h"
#include "priors/matrix_sampler.h"

namespace corbayes {

class ColumnSampler : public MatrixSampler, public InducedUpdate {
 public:
  void update(const Scatter& scatter, Rng& rng, const Phase& phase) override;
  const Matrix& precision() const override { return precision_; }
  double log_det_precision() const final { return covariance_.log_det_source(); }
  void rescale(const Vector& factors) override;
  void record(Trace& trace) const override;
  void visit(Archive& archive) override;
  void update_induced(const Scatter& scatter, Rng& rng, const Phase& phase) override;
  double cost() const override;
  double induced_cost() const final { return 5 * cost(); }
  void visit_induced(Archive& archive) final { induced_.visit(archive); }

 protected:
  // Starts at a diagonal matrix and a random sparse graph. `graphs` must outlive this. Set
  // `conditional_edges` if every toggle that search_edges() draws will be accepted, so that its
  // probabilities are the chain's own and may be averaged in place of the edges.
  ColumnSampler(const Kernels& kernels, const GraphPrior& graphs, const Vector& diagonal,
                Index most_starting_edges, bool conditional_edges, Rng& rng);

  // Calls begin_column(), then search_edges() if asked to, and redraws the column.
  virtual void update_column(Index j, const Scatter& scatter, bool search, Rng& rng) = 0;
  // The prior, for update_induced(). `edge_log_odds()` is what the matrix prior adds to the log
  // odds of an edge beyond column_law(), and `confirm_toggle()` may refuse a toggle that has
  // passed.
  virtual ColumnLaw column_law(Index j, const Scatter& scatter, Rng& rng) = 0;
  virtual double edge_log_odds(Index j, Index k) = 0;
  virtual bool confirm_toggle(Index /*j*/, Index /*k*/, Rng& /*rng*/) { return true; }

  // Moves the graph prior's parameters. A prior whose entries depend on them overrides this.
  virtual void update_weights(Rng& rng) { weights_.update(graph_, {}, rng); }

  void sweep(const Scatter& scatter, bool search, Rng& rng);
  // Both leave the neighbours of j in `neighbours_`, with the latent variables last.
  void find_neighbours(Index j);
  void begin_column(Index j, const Vector& scale);
  bool may_add(Index j, Index k);
  // For K = T C T, where C has a unit diagonal: a slice step for each T_j given C, under a prior in
  // which T_j^2 is gamma with this shape and rate(j), and independent of C.
  void update_scales(const Scatter& scatter, double shape, const Vector& rate, Rng& rng);

  // Proposes to toggle each edge at j. `log_odds(k, present)` is what the matrix prior adds to the
  // log odds of the edge to k, and `confirm(k, present)` may refuse a toggle just before it is
  // made. Most edges stay, so one uniform serves until the chance that all have stayed falls below
  // it.
  template <typename LogOdds, typename Confirm>
  void search_edges(Index j, bool backwards, LogOdds log_odds, Confirm confirm, Rng& rng) {
    double threshold = rng.uniform();
    double all_stayed = 1;
    for (Index step = 0; step < graph_.order(); ++step) {
      const Index k = backwards ? graph_.order() - 1 - step : step;
      if (!graphs_.is_free(j, k)) continue;
      const bool present = graph_.has_edge(j, k);
      const Index others = graph_.edge_count() - (present ? 1 : 0);
      if (others >= graphs_.max_edges) {
        inclusion_(k, j) *= 1 - kNewestWeight;
        continue;
      }
      const ColumnRegression::Evidence evidence = column_.evidence(k);
      const double log_prior = weights_.log_odds(k, j, others) + log_odds(k, present);
      const double absence = 1 / (1 + evidence.factor * std::exp(evidence.exponent + log_prior));
      if (std::isnan(absence)) throw SingularMatrix();
      inclusion_(k, j) += kNewestWeight * (1 - absence - inclusion_(k, j));
      if (tallies_.size() > 0) tallies_.col(others) += Eigen::Vector2d(1 - absence, absence);
      const double odds = std::min(absence, 1 - absence) / std::max(absence, 1 - absence);
      all_stayed *= 1 - (present ? absence : 1 - absence) * (1 + kEagerness * odds);
      if (all_stayed >= threshold) continue;
      threshold = rng.uniform();
      all_stayed = 1;
      if (!confirm(k, present)) continue;
      graph_.toggle(j, k);
      if (present) {
        column_.fix_entry(k);
      } else {
        column_.free_entry(k);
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
    const Index turns = (degree + rng.below(kEdgesPerSwap)) / kEdgesPerSwap;
    for (Index turn = 0; turn < turns; ++turn) {
      const Index old = column_.freed()[rng.below(degree)];
      if (old >= graph_.order() || !graphs_.is_free(j, old)) continue;
      column_.find_rivals(old, rivals_);
      if (rivals_.empty()) continue;
      log_weights_.clear();
      for (const ColumnRegression::Rival& rival : rivals_) {
        const Index k = rival.entry;
        log_weights_.push_back(k < graph_.order() && graphs_.is_free(j, k)
                                   ? rival.log_evidence + weights_.of_edge(k, j) + log_odds(k, old)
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
  GraphWeights weights_;
  Graph graph_;
  Matrix precision_;
  TrackedInverse covariance_;
  ColumnRegression column_;
  Indices neighbours_;
  // If given a column for each count of other edges, it sums the last sweep's conditional
  // probabilities of presence and of absence.
  Eigen::Matrix2Xd tallies_;

 private:
  static constexpr Index kEdgesPerSwap = 6;
  // Zero would be Gibbs sampling, and one Metropolis, which toggles more but can be periodic.
  static constexpr double kEagerness = 0.9;
  // Of a scan in `inclusion_`, through which the scans between kept draws count too.
  static constexpr double kNewestWeight = 0.3;

  void search_induced(Index j, Rng& rng);

  InducedColumn induced_;
  bool conditional_edges_;
  Matrix inclusion_;  // Column j has running means of the conditional probabilities at j.
  double starting_sweeps_;
  Indices common_;
  std::vector<ColumnRegression::Rival> rivals_;
  std::vector<double> log_weights_;
};

}  // namespace corbayes

#endif  // CORBAYES_PRIORS_COLUMNS_COLUMN_SAMPLER_H_
