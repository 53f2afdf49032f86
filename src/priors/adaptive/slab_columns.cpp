#include "priors/adaptive/slab_columns.h"

#include <algorithm>
#include <cmath>

#include "math/slice.h"

namespace corbayes {
namespace {

constexpr double kUncheckedSweeps = 8;
constexpr double kLocalReferenceShare = 0.2;
// In half of the updates, pairs with a larger squared correlation have this chance of an outlier.
constexpr double kLeastCopySquare = 0.5;
constexpr double kOutlyingChance = 0.8;
constexpr double kMostLogInflation = 30;
// With more rows than this for each entry of a column, the slabs do not hold its scale back.
constexpr double kRowsPerEntry = 10;

// The log of the variance inflation factor K_jj / g that a proposal takes for its reference.
//
// The typical value does best, but a chain that is far from it would seldom move. So at times the
// reference is an auxiliary variable, with a t law on two degrees of freedom about the current
// value, and that density joins the target.
class Reference {
 public:
  Reference(double typical, double current, double n, Rng& rng) : value_(typical) {
    if (rng.uniform() > kLocalReferenceShare) return;
    spread_ = 2.5 / std::sqrt(n + 10);
    const double uniform = rng.uniform();
    value_ = current + spread_ * (2 * uniform - 1) / std::sqrt(2 * uniform * (1 - uniform));
  }

  double log_inflation() const { return std::clamp(value_, 0.0, kMostLogInflation); }
  double log_density(double log_inflation) const {
    if (spread_ == 0) return 0;
    return -1.5 * std::log1p(std::pow((value_ - log_inflation) / spread_, 2) / 2);
  }

 private:
  double value_;
  double spread_ = 0;
};

}  // namespace

SlabColumnSampler::SlabColumnSampler(const Kernels& kernels, const GraphPrior& graphs,
                                     const Vector& diagonal, Rng& rng)
    : ColumnSampler(kernels, graphs, diagonal, 2 * graphs.required.order(), false, rng),
      typical_log_inflation_(Vector::Zero(graph_.order())),
      unchecked_sweeps_(kUncheckedSweeps),
      components_{Vector::Zero(diagonal.size()), Vector::Zero(diagonal.size())},
      log_constants_(Vector::Zero(diagonal.size())) {}

void SlabColumnSampler::update(const Scatter& scatter, Rng& rng, const Phase& phase) {
  find_roots();
  for (; unchecked_sweeps_ > 0; --unchecked_sweeps_) {
    ColumnSampler::update(scatter, rng, phase);
    learn_inflations(1);
  }
  ColumnSampler::update(scatter, rng, phase);
  move_copies(scatter, rng);
  const Index entries =
      1 + precision_.rows() - graph_.order() + 2 * graph_.edge_count() / graph_.order();
  if (scatter.n + shape_ > 0 && scatter.n < kRowsPerEntry * static_cast<double>(entries))
    update_scales(scatter, shape_, rate_, rng);
  if (phase.adapting()) learn_inflations(phase.learning_rate());
}

void SlabColumnSampler::update_induced(const Scatter& scatter, Rng& rng, const Phase& phase) {
  ColumnSampler::update_induced(scatter, rng, phase);
  if (phase.adapting()) learn_inflations(phase.learning_rate());
}

void SlabColumnSampler::visit(Archive& archive) {
  ColumnSampler::visit(archive);
  archive.field("typical_log_inflation", typical_log_inflation_);
  archive.field("unchecked_sweeps", unchecked_sweeps_);
}

void SlabColumnSampler::learn_inflations(double rate) {
  for (Index j = 0; j < graph_.order(); ++j) {
    const double current = std::log(precision_(j, j) * covariance_.diagonal()(j));
    typical_log_inflation_(j) += rate * (current - typical_log_inflation_(j));
  }
}

void SlabColumnSampler::find_roots() {
  inverse_roots_ = precision_.diagonal().cwiseSqrt().cwiseInverse();
  log_roots_ = precision_.diagonal().array().log() / 2;
}

// An absent edge has a component too, which it keeps if it is added. That may come from any law, a
// pseudo-prior (Carlin and Chib 1995), if the edge's odds have the component's weight over its
// chance under that law. The weights themselves serve, but for variables that are nearly copies of
// each other: an outlying edge could seldom pass from one to the other, as outliers are rare.
//
// The partial correlation is -x / sqrt(K_ii), whence the powers of that root.
void SlabColumnSampler::draw_components(Index j, const Scatter& scatter, Rng& rng) {
  const auto assign = [&](Index i, const Slab::Component& component) {
    components_.precision(i) = component.precision * inverse_roots_(i) * inverse_roots_(i);
    components_.linear(i) = component.linear * inverse_roots_(i);
    log_constants_(i) = component.log_constant - log_roots_(i);
  };
  const double outlying_chance = rng.uniform() < 0.5 ? 0 : kOutlyingChance;
  const double least_product = kLeastCopySquare * scatter.sum(j, j);
  for (Index i = 0; i < precision_.rows(); ++i) {
    if (i == j) continue;
    const Slab& slab = slab_of(i, j);
    const Slab::Component& outlying = slab.outlying();
    const bool is_copy = outlying_chance > 0 && i < graph_.order() &&
                         std::pow(scatter.sum(i, j), 2) > least_product * scatter.sum(i, i);
    const Slab::Component* component = &outlying;
    if (i >= graph_.order() || graph_.has_edge(j, i)) {
      const double partial = -precision_(i, j) * inverse_roots_(i) * inverse_roots_(j);
      component = &slab.draw_component(partial, rng);
    } else if (!is_copy || rng.uniform() > outlying_chance) {
      component = &slab.draw_component(rng);
    }
    assign(i, *component);
    if (!is_copy) continue;
    const double favour = component == &outlying ? outlying_chance / outlying.weight : 0;
    log_constants_(i) -= std::log(1 - outlying_chance + favour);
  }
  components_.precision(j) = components_.linear(j) = 0;
}

ColumnLaw SlabColumnSampler::column_law(Index j, const Scatter& scatter, Rng& rng) {
  find_roots();
  draw_components(j, scatter, rng);
  components_.inflation = std::exp(typical_log_inflation_(j));
  return {shape_ - 1, -0.5, rate_(j), Vector::Zero(precision_.rows()), components_};
}

double SlabColumnSampler::log_prior_at(const Indices& members) {
  double total = 0;
  for (const Index j : members) {
    total += (shape_ - 1) * std::log(precision_(j, j)) - rate_(j) * precision_(j, j);
    find_neighbours(j);
    for (const Index i : neighbours_) {
      if (i < j && std::find(members.begin(), members.end(), i) != members.end()) continue;
      total += slab_of(i, j).log_density(partial_correlation(i, j)) -
               (std::log(precision_(i, i)) + std::log(precision_(j, j))) / 2;
    }
  }
  return total;
}

double SlabColumnSampler::SlabSums::log_density(double diagonal) const {
  return -(entries * std::log(diagonal) + square / diagonal) / 2 - linear / std::sqrt(diagonal);
}

template <typename Entry>
SlabColumnSampler::SlabSums SlabColumnSampler::slab_sums(const Indices& entries,
                                                         Entry entry) const {
  SlabSums sums{static_cast<double>(entries.size())};
  for (const Index i : entries) {
    sums.square += components_.precision(i) * entry(i) * entry(i);
    sums.linear += components_.linear(i) * entry(i);
  }
  return sums;
}

// A slice step for log g given k. The likelihood is g^(n / 2) exp(-g S_jj / 2), and the Jacobian g.
double SlabColumnSampler::update_complement(Index j, const Scatter& scatter, const SlabSums& sums,
                                            Rng& rng) const {
  const double old = 1 / covariance_.diagonal()(j);
  const double quadratic = std::max(0.0, precision_(j, j) - old);
  const double rate = scatter.sum(j, j) / 2 + rate_(j);
  // The gamma prior's power of K_jj joins that of the slabs.
  const SlabSums prior{sums.entries + 2 * (1 - shape_), sums.square, sums.linear};
  double complement = old;
  const auto log_density = [&](double log_ratio) {
    complement = old * std::exp(log_ratio);
    return (scatter.n / 2 + 1) * log_ratio - rate * complement +
           prior.log_density(complement + quadratic);
  };
  slice_step(0, 10 / std::sqrt(scatter.n + 4), log_density, rng, 1);
  return complement;
}

void SlabColumnSampler::update_column(Index j, const Scatter& scatter, bool search, Rng& rng) {
  find_neighbours(j);
  draw_components(j, scatter, rng);
  const SlabSums old_sums = slab_sums(neighbours_, [&](Index i) { return precision_(i, j); });
  const double complement = update_complement(j, scatter, old_sums, rng);
  const double old = complement + std::max(0.0, precision_(j, j) - 1 / covariance_.diagonal()(j));

  const Reference reference(typical_log_inflation_(j), std::log(old / complement), scatter.n, rng);
  const double assumed = complement * std::exp(reference.log_inflation());
  // The proposal has the gamma prior's power of K_jj by its tangent at the reference.
  const double rate = scatter.sum(j, j) / 2 + rate_(j);
  const double tangent = std::min((shape_ - 1) / assumed, 0.9 * rate);
  scale_ = scatter.sum.col(j) + components_.linear / std::sqrt(assumed);
  scale_(j) = 2 * (rate - tangent);
  ridge_ = components_.precision / assumed;
  column_.begin(j, scale_);
  column_.add_ridge(ridge_);
  free_neighbours(j);
  toggled_.clear();
  if (search) propose_edges(j, std::log(assumed), rng);
  const double drawn = column_.draw_given(complement, rng);

  const auto log_weight = [&](const SlabSums& sums, double diagonal) {
    return sums.log_density(diagonal) - sums.log_density(assumed) +
           (shape_ - 1) * std::log(diagonal) - tangent * diagonal +
           reference.log_density(std::log(diagonal / complement));
  };
  const SlabSums new_sums =
      slab_sums(column_.freed(), [&](Index i) { return column_.drawn_entry(i); });
  const double log_ratio = log_weight(new_sums, drawn) - log_weight(old_sums, old);
  if (unchecked_sweeps_ > 0 || log_ratio + rng.exponential() > 0) {
    column_.keep(precision_);
  } else {
    column_.keep_complement(complement, precision_);
    for (const Index k : toggled_) graph_.toggle(j, k);
  }
  inverse_roots_(j) = 1 / std::sqrt(precision_(j, j));
  log_roots_(j) = -std::log(inverse_roots_(j));
}

// A proposal must be reversible, so the steps come in one order or in its reverse, at random.
void SlabColumnSampler::propose_edges(Index j, double log_reference, Rng& rng) {
  const auto log_odds = [&](Index k, auto /*unused*/) {
    return log_constants_(k) - log_reference / 2;
  };
  const bool limits_cliques = graphs_.max_clique < graph_.order();
  const auto confirm = [&](Index k, bool present) {
    if (limits_cliques && !present && !may_add(j, k)) return false;
    toggled_.push_back(k);
    return true;
  };
  const bool backwards = rng.uniform() < 0.5;
  if (!backwards && !limits_cliques) swap_edges(j, log_odds, confirm, rng);
  search_edges(j, backwards, log_odds, confirm, rng);
  if (backwards && !limits_cliques) swap_edges(j, log_odds, confirm, rng);
}

}  // namespace corbayes
