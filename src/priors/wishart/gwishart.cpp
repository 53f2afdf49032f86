#include "priors/wishart/gwishart.h"

#include <cmath>
#include <memory>
#include <utility>

#include "graph/cliques.h"
#include "priors/stored_matrices.h"
#include "priors/wishart/column_regression.h"
#include "priors/wishart/constant_ratio.h"

namespace corbayes {
namespace {

// Sweeps with the starting graph held, so that K comes to suit it and starts stay dispersed.
constexpr int kStartingSweeps = 3;

struct Specification {
  WishartLaw law;
  GraphPrior graphs;
  bool exact;
};

class GWishartSampler final : public MatrixSampler {
 public:
  GWishartSampler(const Kernels& kernels, std::shared_ptr<const Specification> specification,
                  const Scatter& scatter, Rng& rng)
      : specification_(std::move(specification)),
        law_(specification_->law),
        graphs_(specification_->graphs),
        graph_(graphs_.required),
        precision_(((law_.delta + scatter.n) / (law_.scale + scatter.sum).diagonal().array())
                       .matrix()
                       .asDiagonal()),
        covariance_(kernels, precision_),
        column_(covariance_),
        ratio_(law_),
        inclusion_(graphs_.required.adjacency()) {
    if (graphs_.is_fixed()) return;
    for (Index tries = rng.below(2 * graph_.order() + 1); tries > 0; --tries) {
      const Index j = rng.below(graph_.order());
      const Index k = rng.below(graph_.order());
      if (graphs_.is_free(j, k) && !graph_.has_edge(j, k) && may_add(j, k)) graph_.toggle(j, k);
    }
  }

  void update(const Scatter& scatter, Rng& rng, const Phase& /*phase*/) override {
    for (; starting_sweeps_ > 0; --starting_sweeps_) sweep(scatter, false, rng);
    sweep(scatter, !graphs_.is_fixed(), rng);
  }

  const Matrix& precision() const override { return precision_; }
  double log_det_precision() const override { return covariance_.log_det_source(); }
  std::optional<SizeLaw> size_law() const override { return law_.size_law(precision_, graph_); }

  void resize(double factor) override {
    precision_ *= factor;
    covariance_.scale_source(factor);
  }

  // After an exchange step, the closed form's conditional probabilities are not the chain's.
  void record(Trace& trace) const override {
    pack_precision(precision_, graph_, trace.matrices);
    if (!specification_->exact && !graphs_.is_fixed()) trace.add_to_sum("edge", inclusion_);
  }

  void visit(Archive& archive) override {
    visit_graph(archive, graph_);
    archive.field("precision", precision_);
    covariance_.visit(archive, "covariance");
    archive.field("starting_sweeps", starting_sweeps_);
  }

 private:
  void sweep(const Scatter& scatter, bool search, Rng& rng) {
    for (Index j = 0; j < graph_.order(); ++j) {
      scale_ = law_.scale.col(j) + scatter.sum.col(j);
      column_.begin(j, scale_);
      graph_.neighbours(j, neighbours_);
      for (const Index k : neighbours_) column_.free_entry(k);
      if (search) search_edges(j, rng);
      column_.draw(law_.delta + scatter.n, precision_, rng);
    }
    covariance_.settle(precision_);
  }

  // Gibbs sampling of each edge at j, whose neighbours are in `neighbours_`. Most edges stay as
  // they are, so one uniform serves until the chance that all have stayed falls below it.
  void search_edges(Index j, Rng& rng) {
    common_counts_.assign(graph_.order(), 0);
    for (const Index k : neighbours_) count_paths_through(k, 1);
    double threshold = rng.uniform();
    double all_stayed = 1;
    for (Index k = 0; k < graph_.order(); ++k) {
      if (!graphs_.is_free(j, k)) continue;
      const bool present = graph_.has_edge(j, k);
      const double absence = absence_probability(j, k, present);
      inclusion_(k, j) = 1 - absence;
      all_stayed *= present ? 1 - absence : absence;
      if (all_stayed >= threshold) continue;
      threshold = rng.uniform();
      all_stayed = 1;
      if (specification_->exact && !ratio_.confirm_toggle(graph_, j, k, rng)) continue;
      graph_.toggle(j, k);
      present ? column_.fix_entry(k) : column_.free_entry(k);
      count_paths_through(k, present ? -1 : 1);
    }
  }

  double absence_probability(Index j, Index k, bool present) {
    if (!present && common_counts_[k] + 2 > graphs_.max_clique && !may_add(j, k)) return 1;
    const Index others = graph_.edge_count() - (present ? 1 : 0);
    const ColumnRegression::Evidence evidence = column_.evidence(k);
    const double log_prior = graphs_.log_weight[others + 1] - graphs_.log_weight[others] -
                             ratio_.closed_form(graph_, j, k, common_counts_[k]);
    const double odds = evidence.factor * std::exp(evidence.exponent + log_prior);
    if (std::isnan(odds)) throw SingularMatrix();
    return 1 / (1 + odds);
  }

  bool may_add(Index j, Index k) {
    graph_.common_neighbours(j, k, near_);
    return !has_clique(graph_, near_, graphs_.max_clique - 1);
  }

  void count_paths_through(Index k, Index change) {
    graph_.neighbours(k, near_);
    for (const Index other : near_) common_counts_[other] += change;
  }

  std::shared_ptr<const Specification> specification_;
  const WishartLaw& law_;
  const GraphPrior& graphs_;
  Graph graph_;
  Matrix precision_;
  TrackedInverse covariance_;
  ColumnRegression column_;
  ConstantRatio ratio_;
  Matrix inclusion_;  // Column j has the conditional probabilities of the edges at j.
  double starting_sweeps_ = kStartingSweeps;
  Vector scale_;
  Indices neighbours_, near_;
  Indices common_counts_;  // Of neighbours that each vertex shares with the current one.
};

}  // namespace

PriorFactory gwishart_prior(const Kernels& kernels, const WishartLaw& law,
                            const GraphPrior& graph_prior, bool exact) {
  const auto shared = std::make_shared<const Specification>(Specification{law, graph_prior, exact});
  return [&kernels, shared](const Scatter& scatter, Rng& rng) {
    return std::make_unique<GWishartSampler>(kernels, shared, scatter, rng);
  };
}

}  // namespace corbayes
