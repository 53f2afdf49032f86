#include "priors/columns/column_sampler.h"

#include <algorithm>

#include "graph/cliques.h"
#include "math/slice.h"
#include "priors/stored_matrices.h"

namespace corbayes {
namespace {

// Sweeps with the starting graph held, so that K comes to suit it and starts stay dispersed.
constexpr int kStartingSweeps = 3;
// A step away from a nearly singular matrix cancels the leading digits of the tracked inverse.
constexpr double kMostCancellation = 1e3;

}  // namespace

ColumnSampler::ColumnSampler(const Kernels& kernels, const GraphPrior& graphs,
                             const Vector& diagonal, Index most_starting_edges,
                             bool conditional_edges, Rng& rng)
    : graphs_(graphs),
      weights_(graphs),
      graph_(graphs.required),
      precision_(diagonal.asDiagonal()),
      covariance_(kernels, precision_),
      column_(covariance_),
      conditional_edges_(conditional_edges && !graphs.is_fixed()),
      inclusion_(graphs.required.adjacency()),
      starting_sweeps_(kStartingSweeps) {
  for (Index tries = rng.below(most_starting_edges + 1); tries > 0; --tries) {
    const Index j = rng.below(graph_.order());
    const Index k = rng.below(graph_.order());
    if (graphs_.is_free(j, k) && !graph_.has_edge(j, k) && may_add(j, k)) graph_.toggle(j, k);
  }
}

void ColumnSampler::update(const Scatter& scatter, Rng& rng, const Phase& /*phase*/) {
  for (; starting_sweeps_ > 0; --starting_sweeps_) sweep(scatter, false, rng);
  if (graphs_.blocks) update_weights(rng);
  sweep(scatter, !graphs_.is_fixed(), rng);
}

void ColumnSampler::update_induced(const Scatter& scatter, Rng& rng, const Phase& phase) {
  if (graphs_.blocks) update_weights(rng);
  induced_.start_sweep(precision_, scatter, graph_.order());
  for (Index j = 0; j < graph_.order(); ++j) {
    find_neighbours(j);
    induced_.begin(j, neighbours_, column_law(j, scatter, rng));
    search_induced(j, rng);
    induced_.move_entries(rng, phase);
    induced_.finish();
  }
  covariance_.reset(precision_);
}

void ColumnSampler::search_induced(Index j, Rng& rng) {
  for (Index k = 0; k < graph_.order(); ++k) {
    if (!graphs_.is_free(j, k)) continue;
    const bool present = graph_.has_edge(j, k);
    const Index others = graph_.edge_count() - (present ? 1 : 0);
    if (others < graphs_.max_edges) {
      const double log_odds = weights_.log_odds(k, j, others) + edge_log_odds(j, k);
      if (induced_.passes_toggle(k, log_odds, rng) && (present || may_add(j, k)) &&
          confirm_toggle(j, k, rng)) {
        graph_.toggle(j, k);
        induced_.toggle(k);
      }
    }
    inclusion_(k, j) += kNewestWeight * ((graph_.has_edge(j, k) ? 1 : 0) - inclusion_(k, j));
  }
}

void ColumnSampler::list_free_ends(Index j, bool backwards) {
  free_partners_.resize(graph_.order());
  Indices& partners = free_partners_[j];
  if (partners.empty()) {
    for (Index k = 0; k < graph_.order(); ++k) {
      if (graphs_.is_free(j, k)) partners.push_back(k);
    }
  }
  free_ends_ = partners;
  if (backwards) std::reverse(free_ends_.begin(), free_ends_.end());
}

void ColumnSampler::toggle_entry(Index j, Index k, Rng& rng) {
  if (graph_.has_edge(j, k)) {
    column_.fix_entry(k);
  } else {
    column_.add_entry(k, rng);
  }
  graph_.toggle(j, k);
}

// A latent variable counts as half an edge at each vertex.
double ColumnSampler::cost() const {
  const auto order = static_cast<double>(graph_.order());
  const double latent = static_cast<double>(precision_.rows()) - order;
  const double edges = static_cast<double>(graph_.edge_count()) + order * latent / 2;
  return 0.5 * order + 0.045 * order * order * (1 + order / 1000) + 0.0008 * edges * edges +
         weights_.cost();
}

void ColumnSampler::record(Trace& trace) const {
  pack_precision(precision_, graph_, trace.matrices);
  weights_.record(trace);
  if (conditional_edges_) trace.add_to_sum("edge", inclusion_);
  if (tallies_.size() > 0) trace.add_to_sum("edge_tallies", tallies_);
}

void ColumnSampler::visit(Archive& archive) {
  visit_graph(archive, graph_);
  weights_.visit(archive);
  archive.field("precision", precision_);
  covariance_.visit(archive, "covariance");
  if (conditional_edges_) archive.field("inclusion", inclusion_);
  archive.field("starting_sweeps", starting_sweeps_);
}

void ColumnSampler::sweep(const Scatter& scatter, bool search, Rng& rng) {
  tallies_.setZero();
  double peak = 0;
  for (Index j = 0; j < graph_.order(); ++j) {
    if (latent_rows_ != nullptr) overrelaxation_ = latent_rows_->overrelax(j, precision_, rng);
    update_column(j, scatter, search, rng);
    const double inflation = covariance_.diagonal().cwiseProduct(precision_.diagonal()).maxCoeff();
    peak = std::max(peak, inflation);
    if (peak < kMostCancellation * inflation) continue;
    covariance_.settle(precision_);
    peak = inflation;
  }
  covariance_.settle(precision_);
}

void ColumnSampler::find_neighbours(Index j) {
  graph_.neighbours(j, neighbours_);
  for (Index i = graph_.order(); i < precision_.rows(); ++i) neighbours_.push_back(i);
}

void ColumnSampler::begin_column(Index j, const Vector& scale) {
  column_.begin(j, scale);
  find_neighbours(j);
  free_neighbours(j);
}

void ColumnSampler::free_neighbours(Index j) {
  column_.free_entries(neighbours_);
  if (overrelaxation_ != 0) column_.overrelax_from(precision_.col(j), overrelaxation_);
}

bool ColumnSampler::may_add(Index j, Index k) {
  if (graph_.edge_count() >= graphs_.max_edges) return false;
  graph_.common_neighbours(j, k, common_);
  return !has_clique(graph_, common_, graphs_.max_clique - 1);
}

void ColumnSampler::update_scales(const Scatter& scatter, double shape, const Vector& rate,
                                  Rng& rng) {
  const double count = scatter.n + 2 * shape;
  Vector factors = Vector::Ones(precision_.rows());
  for (Index j = 0; j < graph_.order(); ++j) {
    const double own = precision_(j, j) * scatter.sum(j, j);
    const double cross = precision_.col(j).cwiseProduct(scatter.sum.col(j)).dot(factors) - own;
    const double square = own / 2 + rate(j) * precision_(j, j);
    const auto log_density = [&](double log_factor) {
      const double factor = std::exp(log_factor);
      return count * log_factor - factor * (square * factor + cross);
    };
    factors(j) = std::exp(slice_step(0, 2 / std::sqrt(count), log_density, rng));
  }
  ColumnSampler::rescale(factors);
}

void ColumnSampler::rescale(const Vector& factors) {
  scale_symmetric(factors, precision_);
  covariance_.scale_variables(factors);
}

}  // namespace corbayes
