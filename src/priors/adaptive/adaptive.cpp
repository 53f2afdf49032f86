#include "priors/adaptive/adaptive.h"

#include <algorithm>
#include <cmath>
#include <memory>
#include <optional>
#include <utility>

#include "priors/adaptive/factors.h"
#include "priors/adaptive/prior_draw.h"
#include "priors/adaptive/slab_columns.h"
#include "priors/stored_matrices.h"

namespace corbayes {
namespace {

constexpr double kEdgesPerSeparationMove = 100;
constexpr int kMostSeparationMoves = 3;
// The size of an edge is the slowest parameter, and its effective size grows in step with the
// sweeps. With more rows than this for each variable, a model's latent values cost more than a
// sweep does, so an update has two.
constexpr double kManyRowsPerVariable = 10;

// The inverses of the sample variances, and then a one for each factor.
Vector starting_diagonal(const AdaptivePrior& prior, const Scatter& scatter) {
  Vector diagonal = Vector::Ones(prior.rate.size() + prior.factors);
  diagonal.head(prior.rate.size()) =
      (scatter.n + 2 * prior.shape) * (scatter.sum.diagonal() + 2 * prior.rate).cwiseInverse();
  return diagonal;
}

// Given their scores, the factors are further variables of the graphical model. So a column's edges
// are searched with its factors' entries integrated out too, and the one can replace the other.
class AdaptiveSampler final : public SlabColumnSampler {
 public:
  AdaptiveSampler(const Kernels& kernels, std::shared_ptr<const AdaptivePrior> prior,
                  const Scatter& scatter, Rng& rng)
      : SlabColumnSampler(kernels, prior->graphs, starting_diagonal(*prior, scatter), rng),
        prior_(std::move(prior)),
        edges_(prior_->edge_slab),
        factors_(prior_->factors, prior_->factor_slab) {
    use_diagonal_prior(prior_->shape, prior_->rate);
    if (!has_factors()) return;
    factors_.start(scatter, precision_, rng);
    covariance_.reset(precision_);
    find_marginal_precision();
  }

  void update(const Scatter& scatter, Rng& rng, const Phase& phase) override {
    const bool has_many_rows = scatter.n > kManyRowsPerVariable * static_cast<double>(variables());
    sweeps_ = has_many_rows && !has_factors() && !has_latent_rows() ? 2 : 1;
    for (int sweep = 0; sweep < sweeps_; ++sweep) {
      const Scatter& joint = with_scores(scatter, false, rng);
      SlabColumnSampler::update(joint, rng, phase);
      move_separation(joint, rng);
      finish_update(scatter, false, rng, phase);
    }
  }

  void update_induced(const Scatter& scatter, Rng& rng, const Phase& phase) override {
    sweeps_ = 1;
    SlabColumnSampler::update_induced(with_scores(scatter, true, rng), rng, phase);
    finish_update(scatter, true, rng, phase);
  }

  // Without data the partial correlations are independent of T. They are drawn afresh if rejection
  // succeeds, and otherwise move under a scale-free T. Then T is drawn exactly.
  void update_from_prior(const Scatter& empty, Rng& rng, const Phase& phase) override {
    if (!rejection_) rejection_.emplace(*prior_);
    if (std::optional<AdaptiveDraw> draw = rejection_->draw(graph_, weights_, rng)) {
      edges_ = draw->edges;
      factors_ = draw->factors;
      precision_ = draw->precision;
      covariance_.reset(precision_);
    } else {
      rescale(residual_diagonal().cwiseSqrt().cwiseInverse());
      use_diagonal_prior(0, 0 * prior_->rate);
      update(empty, rng, phase);
      use_diagonal_prior(prior_->shape, prior_->rate);
    }
    Vector variates(variables());
    // A tiny shape has draws that would underflow.
    for (Index j = 0; j < variables(); ++j)
      variates(j) = std::exp(std::max(-200.0, rng.log_gamma_variate(prior_->shape)));
    rescale(variates.cwiseQuotient(prior_->rate.cwiseProduct(residual_diagonal())).cwiseSqrt());
  }

  double cost() const override {
    const auto order = static_cast<double>(variables());
    const double of_factors =
        10 + 0.0005 * std::pow(order, 3) + 0.8 * order * static_cast<double>(factors_.count());
    const double of_graph =
        ColumnSampler::cost() + order + 0.25 * static_cast<double>(graph_.edge_count());
    return sweeps_ * of_graph + (has_factors() ? of_factors : 0);
  }

  // The factors' scores are drawn from the scatter, and have no rows.
  bool accept_latent_rows(LatentRows& rows) override {
    return !has_factors() && SlabColumnSampler::accept_latent_rows(rows);
  }

  // The joint precision has the same determinant, as the factors' block is the identity.
  const Matrix& precision() const override { return has_factors() ? marginal_ : precision_; }

  std::optional<ScaleLaw> scale_law() const override {
    return ScaleLaw{Vector::Constant(variables(), 2 * prior_->shape),
                    (2 * prior_->rate.cwiseProduct(residual_diagonal())).asDiagonal()};
  }

  void rescale(const Vector& factors) override {
    Vector padded = Vector::Ones(precision_.rows());
    padded.head(variables()) = factors;
    ColumnSampler::rescale(padded);
    find_marginal_precision();
  }

  void record(Trace& trace) const override {
    edges_.record(trace);
    if (!has_factors()) {
      ColumnSampler::record(trace);
      return;
    }
    pack_precision(marginal_, trace.matrices);
    pack_precision(to_correlation(precision_.topLeftCorner(variables(), variables())), graph_,
                   trace.matrices_named(kGraphMatrix, variables()));
    weights_.record(trace);
    const Matrix loadings = standardised_loadings();
    trace.append("loading", loadings);
    trace.append("common_share", loadings.squaredNorm() / static_cast<double>(variables()));
  }

  void visit(Archive& archive) override {
    SlabColumnSampler::visit(archive);
    edges_.visit(archive);
    factors_.visit(archive);
  }

 private:
  Index variables() const { return graph_.order(); }
  bool has_factors() const { return factors_.count() > 0; }
  Vector residual_diagonal() const { return precision_.diagonal().head(variables()); }
  Matrix cross_precision() const {
    return precision_.block(0, variables(), variables(), factors_.count());
  }

  const Slab& slab_of(Index i, Index j) const override {
    return i < variables() ? edges_.of(weights_, i, j) : factors_.slab(i - variables());
  }

  void update_weights(Rng& rng) override {
    edges_.update_weights(weights_, graph_, weighted_edges(), rng);
  }

  void use_diagonal_prior(double shape, const Vector& rate) {
    shape_ = shape;
    rate_ = rate;
  }

  const Scatter& with_scores(const Scatter& scatter, bool standardised, Rng& rng) {
    if (!has_factors()) return scatter;
    Matrix cross = cross_precision();
    if (standardised)
      cross = covariance_.diagonal().head(variables()).cwiseSqrt().asDiagonal() * cross;
    joint_scatter_ = with_factor_scores(scatter, cross, rng);
    return joint_scatter_;
  }

  void finish_update(const Scatter& scatter, bool standardised, Rng& rng, const Phase& phase) {
    edges_.update(weights_, weighted_edges(), rng, phase);
    if (!has_factors()) return;
    factors_.update(scatter, standardised, precision_, rng);
    covariance_.reset(precision_);
    find_marginal_precision();
  }

  const WeightedEdges& weighted_edges() {
    weighted_edges_.clear();
    for (Index j = 0; j < variables(); ++j) {
      graph_.neighbours(j, neighbours_);
      for (const Index i : neighbours_) {
        if (i < j) weighted_edges_.push_back({i, j, partial_correlation(i, j)});
      }
    }
    return weighted_edges_;
  }

  // The move keeps the diagonal of K. It pays only where there are many edges.
  void move_separation(const Scatter& scatter, Rng& rng) {
    const double wanted = static_cast<double>(graph_.edge_count()) / kEdgesPerSeparationMove;
    const int moves = std::min(static_cast<int>(wanted + rng.uniform()), kMostSeparationMoves);
    double log_det = log_det_precision();
    bool moved = false;
    for (int move = 0; move < moves; ++move) {
      Slab slab = edges_.within();
      const WeightedEdges& edges = weighted_edges();
      Vector values = edges_.slab_values(weights_, edges);
      double log_ratio = slab.propose_separation(values, scatter.n, rng);
      if (!std::isfinite(log_ratio)) continue;
      Matrix proposed = precision_;
      for (Index e = 0; e < values.size(); ++e) {
        const Index i = edges[e].j;
        const Index j = edges[e].k;
        const double partial = values(e) * edges_.factor(weights_, i, j);
        proposed(i, j) = proposed(j, i) = -partial * std::sqrt(proposed(i, i) * proposed(j, j));
        log_ratio -= (proposed(i, j) - precision_(i, j)) * scatter.sum(i, j);
      }
      Matrix root = proposed;
      if (!factor_upper(root)) continue;
      const double new_log_det = 2 * sum_log(root.diagonal());
      if (!(log_ratio + scatter.n * (new_log_det - log_det) / 2 + rng.exponential() > 0)) continue;
      edges_.set_within(slab);
      precision_ = proposed;
      log_det = new_log_det;
      moved = true;
    }
    if (moved) covariance_.reset(precision_);
  }

  void find_marginal_precision() {
    if (!has_factors()) return;
    marginal_ = precision_.topLeftCorner(variables(), variables());
    for (Index h = 0; h < factors_.count(); ++h) {
      const Vector column = precision_.col(variables() + h).head(variables());
      const Vector negated = -column;
      add_outer_small(column.data(), negated.data(), variables(), marginal_);
    }
  }

  // The correlations of the variables with the factors, once those are made independent by the
  // Cholesky factor of their covariance.
  Matrix standardised_loadings() const {
    Matrix covariances(precision_.rows(), factors_.count());
    for (Index h = 0; h < factors_.count(); ++h)
      covariance_.column(variables() + h, covariances.col(h));
    Matrix root = covariances.bottomRows(factors_.count());
    if (!factor_upper(root)) throw SingularMatrix();
    invert_upper(root);
    const Vector inverse_sd = covariance_.diagonal().head(variables()).cwiseSqrt().cwiseInverse();
    return inverse_sd.asDiagonal() * product(covariances.topRows(variables()), root);
  }

  std::shared_ptr<const AdaptivePrior> prior_;
  EdgeSlabs edges_;
  WeightedEdges weighted_edges_;
  Factors factors_;
  Matrix marginal_;  // K - B B', if there are factors.
  Scatter joint_scatter_;
  int sweeps_ = 1;  // Of the last update.
  std::optional<AdaptiveRejection> rejection_;
};

}  // namespace

PriorFactory adaptive_prior(const Kernels& kernels, const AdaptivePrior& prior) {
  return [&kernels, shared = std::make_shared<const AdaptivePrior>(prior)](const Scatter& scatter,
                                                                           Rng& rng) {
    return std::make_unique<AdaptiveSampler>(kernels, shared, scatter, rng);
  };
}

}  // namespace corbayes
