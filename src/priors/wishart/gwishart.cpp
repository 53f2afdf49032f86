#include "priors/wishart/gwishart.h"

#include <limits>
#include <memory>
#include <utility>

#include "priors/columns/column_sampler.h"
#include "priors/wishart/constant_ratio.h"

namespace corbayes {
namespace {

constexpr long kFirstBias = 5;

struct GWishartPrior {
  WishartLaw law;
  GraphPrior graphs;
  bool exact;
  std::optional<LongPaths> long_paths;
};

class GWishartSampler final : public ColumnSampler {
 public:
  GWishartSampler(const Kernels& kernels, std::shared_ptr<const GWishartPrior> prior,
                  const Scatter& scatter, Rng& rng)
      : ColumnSampler(kernels, prior->graphs,
                      (prior->law.delta + scatter.n) *
                          (prior->law.scale + scatter.sum).diagonal().cwiseInverse(),
                      // Exact draws are infeasible on a large random graph with many cycles.
                      prior->exact ? 2 + scatter.sum.rows() / 2 : 2 * scatter.sum.rows(),
                      !prior->exact, rng),
        prior_(std::move(prior)),
        ratio_(prior_->law) {
    if (prior_->long_paths) bias_.setZero(graph_.order(), graph_.order());
  }

  void update(const Scatter& scatter, Rng& rng, const Phase& phase) override {
    refresh_bias(phase);
    ColumnSampler::update(scatter, rng, phase);
    if (!may_swap_edges() || has_latent_rows()) return;
    // The prior has the form of a likelihood.
    with_prior_.sum = scatter.sum + prior_->law.scale;
    with_prior_.n = scatter.n + prior_->law.delta - 2;
    move_copies(with_prior_, rng);
  }

  void update_induced(const Scatter& scatter, Rng& rng, const Phase& phase) override {
    refresh_bias(phase);
    ColumnSampler::update_induced(scatter, rng, phase);
  }

  double cost() const override {
    return ColumnSampler::cost() * (prior_->exact && !graphs_.is_fixed() ? 12 : 1);
  }

  void visit(Archive& archive) override {
    ColumnSampler::visit(archive);
    if (prior_->long_paths) archive.field("long_path_bias", bias_);
  }

  std::optional<ScaleLaw> scale_law() const override {
    return prior_->law.scale_law(precision_, graph_);
  }

 private:
  // The bias costs a few sweeps, so it is found seldom. Its mean moves quickly with the density,
  // and a stale one would hold the chain back; so that part is left to the graph prior's weights.
  void refresh_bias(const Phase& phase) {
    const std::optional<LongPaths>& paths = prior_->long_paths;
    if (!paths || (phase.iteration - kFirstBias) % (2 * graph_.order()) != 0) return;
    bias_ = long_path_bias(graph_, prior_->law.delta, paths->weights).array() -
            paths->allowed_for(graph_.edge_count());
  }

  ColumnLaw column_law(Index j, const Scatter& /*scatter*/, Rng& /*rng*/) override {
    return {0, 0, prior_->law.scale(j, j) / 2, prior_->law.scale.col(j)};
  }

  double edge_log_odds(Index j, Index k) override {
    return log_prior_odds(j, k, graph_.common_count(j, k));
  }

  bool confirm_toggle(Index j, Index k, Rng& rng) override {
    return !prior_->exact || ratio_.confirm_toggle(graph_, j, k, rng);
  }

  void update_column(Index j, const Scatter& scatter, bool search, Rng& rng) override {
    scale_ = prior_->law.scale.col(j) + scatter.sum.col(j);
    begin_column(j, scale_);
    if (search) update_edges(j, rng);
    column_.draw(prior_->law.delta + scatter.n, rng);
    column_.keep(precision_);
  }

  void update_edges(Index j, Rng& rng) {
    common_counts_.assign(graph_.order(), 0);
    for (const Index k : neighbours_) count_paths_through(k, 1);
    const auto log_odds = [&](Index k, bool present) {
      const bool barred = !present && common_counts_[k] + 2 > graphs_.max_clique && !may_add(j, k);
      return barred ? -std::numeric_limits<double>::infinity()
                    : log_prior_odds(j, k, common_counts_[k]);
    };
    const auto confirm = [&](Index k, bool present) {
      if (!confirm_toggle(j, k, rng)) return false;
      count_paths_through(k, present ? -1 : 1);
      return true;
    };
    if (may_swap_edges()) {
      const auto log_odds_without = [&](Index k, Index dropped) {
        return log_prior_odds(j, k, common_counts_[k] - (graph_.has_edge(k, dropped) ? 1 : 0));
      };
      swap_edges(j, log_odds_without, confirm, rng);
    }
    // A second scan costs little beside the rest of the update, unless it has to be confirmed. It
    // gains little while latent values hold the edges.
    for (int scan = prior_->exact || has_latent_rows() ? 1 : 2; scan > 0; --scan)
      search_edges(j, false, log_odds, confirm, rng);
  }

  // A move of several edges at once needs the constants in closed form.
  bool may_swap_edges() const {
    return !prior_->exact && ratio_.is_diagonal() && graphs_.max_clique >= graph_.order();
  }

  double constant_log_odds(Index j, Index k) override { return edge_log_odds(j, k); }

  double log_prior_odds(Index j, Index k, Index common_count) {
    return -ratio_.closed_form(graph_, j, k, common_count) - (bias_.size() > 0 ? bias_(k, j) : 0);
  }

  void count_paths_through(Index k, Index change) {
    const Graph::Word* row = graph_.row(k);
    for (Index first = 0; first < graph_.order(); first += 64) {
      for (Graph::Word rest = *row++; rest != 0; rest &= rest - 1)
        common_counts_[first + __builtin_ctzll(rest)] += change;
    }
  }

  std::shared_ptr<const GWishartPrior> prior_;
  ConstantRatio ratio_;
  Matrix bias_;  // Of the closed form, for each edge; empty if it is not taken out.
  Vector scale_;
  Scatter with_prior_;
  Indices common_counts_;  // Of neighbours that each vertex shares with the current one.
};

}  // namespace

PriorFactory gwishart_prior(const Kernels& kernels, const WishartLaw& law,
                            const GraphPrior& graph_prior, bool exact,
                            const std::optional<LongPaths>& long_paths) {
  const auto prior =
      std::make_shared<const GWishartPrior>(GWishartPrior{law, graph_prior, exact, long_paths});
  return [&kernels, prior](const Scatter& scatter, Rng& rng) {
    return std::make_unique<GWishartSampler>(kernels, prior, scatter, rng);
  };
}

}  // namespace corbayes
