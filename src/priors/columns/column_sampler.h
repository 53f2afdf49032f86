// What the priors on any graph share: a precision matrix that is redrawn a column at a time, each
// column's edges first with the column integrated out.
//
// The matrix may go on past the graph's vertices, with a row for each of some latent variables.
// Those are joined to every vertex and not to each other, and their columns are not redrawn.
#ifndef CORBAYES_PRIORS_COLUMNS_COLUMN_SAMPLER_H_
#define CORBAYES_PRIORS_COLUMNS_COLUMN_SAMPLER_H_

#include <algorithm>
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
  bool accept_latent_rows(LatentRows& rows) override {
    latent_rows_ = &rows;
    return true;
  }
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

  // A move of the edges among variables that are nearly copies; see block_move.cpp. It needs the
  // terms of the log prior density of K, beyond any that are in `scatter`, that have an entry in
  // the column of one of some `members`; and what the prior's constants add to an edge's log odds.
  void move_copies(const Scatter& scatter, Rng& rng);
  virtual double log_prior_at(const Indices& /*members*/) { return 0; }
  virtual double constant_log_odds(Index /*j*/, Index /*k*/) { return 0; }

  // Moves the graph prior's parameters. A prior whose entries depend on them overrides this.
  virtual void update_weights(Rng& rng) { weights_.update(graph_, {}, rng); }

  bool has_latent_rows() const { return latent_rows_ != nullptr; }
  void sweep(const Scatter& scatter, bool search, Rng& rng);
  // Both leave the neighbours of j in `neighbours_`, with the latent variables last.
  void find_neighbours(Index j);
  void begin_column(Index j, const Vector& scale);
  // Frees the entries of those neighbours, once `column_` has begun.
  void free_neighbours(Index j);
  bool may_add(Index j, Index k);
  // For K = T C T, where C has a unit diagonal: a slice step for each T_j given C, under a prior in
  // which T_j^2 is gamma with this shape and rate(j), and independent of C.
  void update_scales(const Scatter& scatter, double shape, const Vector& rate, Rng& rng);

  // Proposes to toggle each edge at j. `log_odds(k, present)` is what the matrix prior adds to the
  // log odds of the edge to k, and `confirm(k, present)` may refuse a toggle just before it is
  // made. Most edges stay, so one uniform serves until the chance that all have stayed falls below
  // it.
  // The edges are weighed in batches, and a toggle, which others may well follow, starts a short
  // one.
  template <typename LogOdds, typename Confirm>
  void search_edges(Index j, bool backwards, LogOdds log_odds, Confirm confirm, Rng& rng) {
    list_free_ends(j, backwards);
    double threshold = rng.uniform();
    double all_stayed = 1;
    Index batch_size = kBatchPoints;
    for (Index next = 0; next < length(free_ends_);) {
      const Index* const ends = &free_ends_[next];
      const Index count = std::min(batch_size, length(free_ends_) - next);
      batch_size = kBatchPoints;
      weigh_batch(j, ends, count, log_odds);
      for (Index slot = 0; slot < count; ++slot, ++next) {
        const Index k = ends[slot];
        note_absence(j, k, slot);
        all_stayed *= batch_.staying[slot];
        if (all_stayed >= threshold) continue;
        if (std::isnan(all_stayed)) throw SingularMatrix();
        threshold = rng.uniform();
        all_stayed = 1;
        if (!confirm(k, graph_.has_edge(j, k))) continue;
        toggle_entry(j, k, rng);
        ++next;
        batch_size = kBatchPoints / 2;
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
      toggle_entry(j, old, rng);
      toggled(fresh, false);
      toggle_entry(j, fresh, rng);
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
  void list_free_ends(Index j, bool backwards);
  void toggle_entry(Index j, Index k, Rng& rng);

  template <typename LogOdds>
  void weigh_batch(Index j, const Index* ends, Index count, LogOdds log_odds) {
    const Index edges = graph_.edge_count();
    const double of_last = edges > 0 ? weights_.size_log_odds(edges - 1) : 0;
    const double of_next = edges < graphs_.max_edges ? weights_.size_log_odds(edges)
                                                     : -std::numeric_limits<double>::infinity();
    for (Index slot = 0; slot < count; ++slot) {
      const Index k = ends[slot];
      const bool present = graph_.has_edge(j, k);
      column_.describe_edge(k, slot, batch_);
      batch_.log_prior[slot] =
          (present ? of_last : of_next) + weights_.of_edge(k, j) + log_odds(k, present);
    }
    column_.weigh_edges(kEagerness, batch_);
  }

  void note_absence(Index j, Index k, Index slot) {
    const double absence = batch_.absence[slot];
    inclusion_(k, j) += kNewestWeight * (1 - absence - inclusion_(k, j));
    if (tallies_.size() == 0) return;
    const Index others = graph_.edge_count() - (graph_.has_edge(j, k) ? 1 : 0);
    if (others < graphs_.max_edges) tallies_.col(others) += Eigen::Vector2d(1 - absence, absence);
  }

  // These two are in block_move.cpp.
  void move_block(const Indices& members, const Indices& toggled, const Scatter& scatter, Rng& rng);
  double toggles_log_odds(Index j, const Indices& toggled);

  InducedColumn induced_;
  LatentRows* latent_rows_ = nullptr;
  double overrelaxation_ = 0;  // Of the current column.
  bool conditional_edges_;
  Matrix inclusion_;  // Column j has running means of the conditional probabilities at j.
  double starting_sweeps_;
  Indices common_;
  std::vector<Indices> free_partners_;  // Of each vertex, once it has been searched.
  Indices free_ends_;                   // Those of the current column, in the order of its search.
  EdgeBatch batch_{};
  std::vector<ColumnRegression::Rival> rivals_;
  std::vector<double> log_weights_;
};

}  // namespace corbayes

#endif  // CORBAYES_PRIORS_COLUMNS_COLUMN_SAMPLER_H_
