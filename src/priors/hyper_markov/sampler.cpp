#include "priors/hyper_markov/sampler.h"

#include <memory>

#include "priors/hyper_markov/correlation_jump.h"
#include "priors/hyper_markov/edge_birth.h"
#include "priors/hyper_markov/factor.h"
#include "priors/hyper_markov/factor_posterior.h"
#include "priors/hyper_markov/set_evidence.h"
#include "priors/stored_matrices.h"

namespace corbayes {
namespace {

// The graph mixes far more slowly than anything else, so it gets most of each iteration.
constexpr int kGraphSweeps = 12;
// With fewer rows than these and half as many again as a clique has variables, the prior rules the
// covariances, and they are far from normal.
constexpr double kSpareRows = 10;

class HyperMarkovSampler final : public MatrixSampler, private MovableCorrelation {
 public:
  HyperMarkovSampler(const CliqueLaw& law, const GraphPrior& graph_prior,
                     const EdgeConstant& constant, const Scatter& scatter, Rng& rng)
      : law_(law),
        search_(
            graph_prior,
            [law](const Scatter& reference) { return approximate_evidence(law, reference); },
            kGraphSweeps, rng),
        birth_(law, scatter.sum.rows(), graph_prior.max_clique, constant),
        posterior_(law, scatter.sum.rows()),
        correlation_(scatter.starting_correlation()),
        residual_variance_(Vector::Ones(scatter.sum.rows())) {}

  void update(const Scatter& scatter, Rng& rng, const Phase& phase) override {
    search(scatter, rng, phase);
    move_correlations(scatter, rng, phase);
  }

  bool update_with_scales(const Scatter& scatter, const Scales& scales, Rng& rng,
                          const Phase& phase) override {
    search(scatter, rng, phase);
    Index largest = 0;
    for (const Clique& clique : cliques_) largest = std::max(largest, clique.size());
    const bool joint = largest > 1 && scatter.n >= kSpareRows + 1.5 * static_cast<double>(largest);
    if (joint) {
      move_covariances(scales, rng, phase);
    } else {
      move_correlations(scatter, rng, phase);
    }
    return joint;
  }

  // Without data the correlations integrate out of the graph's moves, and are then drawn exactly.
  void update_from_prior(const Scatter& /*empty*/, Rng& rng, const Phase& /*phase*/) override {
    search_.update_from_prior(rng);
    const Cliques cliques = perfect_cliques(search_.graph());
    const Vector factor = draw_factor(law_, cliques, correlation_.rows(), rng);
    log_det_precision_ = matrices_from_factor(cliques, factor, correlation_, precision_);
  }

  const Matrix& precision() const override { return precision_; }
  double cost() const override {
    const bool is_lkj = !law_.inverse && cliques_.size() == 1;
    const double gradients = search_.graph().edge_count() > 0 ? hamiltonian_.gradients() : 0;
    double of_gradient = 0;
    for (const Clique& clique : cliques_) {
      const auto size = static_cast<double>(clique.size());
      const auto shared = static_cast<double>(clique.separator);
      of_gradient += (size - shared) * (0.15 + 0.0004 * size * size) + 0.15 +
                     shared * shared * (0.01 + 0.0003 * shared);
    }
    return search_.cost() + search_.matrix_cost(0.1) + gradients * of_gradient * (is_lkj ? 0.5 : 1);
  }
  double log_det_precision() const override { return log_det_precision_; }
  MovableCorrelation* movable() override {
    return search_.graph().edge_count() > 0 ? this : nullptr;
  }

  void record(Trace& trace) const override {
    pack_precision(precision_, search_.graph(), trace.matrices);
  }

  void visit(Archive& archive) override {
    search_.visit(archive);
    hamiltonian_.visit(archive, "cor");
    archive.field("cor", correlation_);
    archive.field("residual_variance", residual_variance_);
  }

 private:
  void search(const Scatter& scatter, Rng& rng, const Phase& phase) {
    posterior_.has_latent_rows = phase.is_passing;
    birth_.attach(scatter, correlation_);
    CorrelationJump jump(birth_, scatter, correlation_);
    search_.update(scatter, birth_, jump, rng, phase);
    if (cliques_.empty() || !search_.is_fixed()) cliques_ = perfect_cliques(search_.graph());
  }

  void move_correlations(const Scatter& scatter, Rng& rng, const Phase& phase) {
    Vector factor = factor_from_correlation(cliques_, correlation_);
    if (factor.size() > 0) {
      if (!is_prepared_for(scatter)) posterior_.prepare(cliques_, scatter, residual_variance_);
      prepared_ = search_.is_fixed() && !phase.adapting() ? std::optional(scatter) : std::nullopt;
      hamiltonian_.update(posterior_, factor, rng, phase);
      posterior_.stretch_tail(factor, rng);
    }
    adopt(factor, phase);
  }

  // Known means and scales leave the scatter as it was.
  bool is_prepared_for(const Scatter& scatter) const {
    return prepared_ && prepared_->n == scatter.n && prepared_->sum == scatter.sum;
  }

  // The metric must not depend on the current scales, so the units are the sample's.
  void move_covariances(const Scales& scales, Rng& rng, const Phase& phase) {
    const VariancePrior& prior = scales.prior;
    const Vector units =
        ((scales.scatter.sum.diagonal() + 2 * prior.rate) / (scales.scatter.n + 2 * prior.shape))
            .cwiseSqrt();
    prepared_.reset();
    in_units_ = scales.scatter;
    scale_symmetric(units.cwiseInverse(), in_units_.sum);
    posterior_.prepare(cliques_, in_units_, residual_variance_,
                       VariancePrior{prior.shape, prior.rate.cwiseQuotient(units.cwiseAbs2())});
    Vector factor = factor_from_covariance(cliques_, correlation_, scales.sd.cwiseQuotient(units));
    hamiltonian_.update(posterior_, factor, rng, phase);
    scales.sd = units.cwiseProduct(standardise_factor(cliques_, factor, correlation_));
    adopt(factor, phase);
  }

  void adopt(const Vector& factor, const Phase& phase) {
    log_det_precision_ = matrices_from_factor(cliques_, factor, correlation_, precision_);
    if (phase.adapting()) {
      residual_variance_ +=
          phase.learning_rate() * (precision_.diagonal().cwiseInverse() - residual_variance_);
    }
  }

  double log_density(const Matrix& correlation) const override {
    return law_.log_density(correlation, cliques_, true);
  }

  void move_to(const Matrix& correlation, const Matrix& precision,
               double log_det_precision) override {
    correlation_ = correlation;
    precision_ = precision;
    log_det_precision_ = log_det_precision;
  }

  CliqueLaw law_;
  TemperedSearch search_;
  EdgeBirth birth_;
  FactorPosterior posterior_;
  Hamiltonian hamiltonian_{2.2};
  Cliques cliques_;
  Scatter in_units_;
  std::optional<Scatter> prepared_;  // What `posterior_` holds, if nothing else in it can change.
  Matrix correlation_;               // Meaningful on the graph only.
  Vector residual_variance_;
  Matrix precision_;
  double log_det_precision_ = 0;
};

}  // namespace

PriorFactory hyper_markov_prior(const CliqueLaw& law, const GraphPrior& graph_prior,
                                const EdgeConstant& constant) {
  return [law, graph_prior, constant](const Scatter& scatter, Rng& rng) {
    return std::make_unique<HyperMarkovSampler>(law, graph_prior, constant, scatter, rng);
  };
}

}  // namespace corbayes
