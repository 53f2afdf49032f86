#include "models/responses/margin_sampler.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace corbayes {
namespace {

// Learning the metric costs as much as an iteration, so after the first few it is occasional.
constexpr long kMetricInterval = 16;
// Large degrees of freedom are poorly known, so their posteriors have long tails.
constexpr double kMarginPathLength = 2.6;
constexpr int kMostScoringSteps = 40;
constexpr int kMostHalvings = 40;

}  // namespace

MarginSampler::MarginSampler(Tables& tables, FixedEffects& fixed, Index owner, Rng& rng)
    : tables_(tables),
      owner_(owner),
      parameters_(tables.span()),
      posterior_(tables, fixed, owner),
      hamiltonian_(kMarginPathLength) {
  bool has_discrete = false;
  for (Index k = 0; k < tables.span(); ++k) {
    for (const Index j : tables.scored_columns) {
      ScoredMargin& margin = *tables[owner + k].scored[j];
      margin.start(rng);
      has_discrete = has_discrete || margin.is_discrete();
      tables.has_column_sd = tables.has_column_sd || !margin.is_discrete();
      for (Index a = 0; a < margin.parameters.size(); ++a)
        parameters_[k].add(margin.names[a], margin.parameters(a));
    }
  }
  start_near_estimate(fixed, rng);
  if (has_discrete) start_near_mode(rng);
  posterior_.learn_metric(position_, 1);
}

// Each coefficient is about two standard errors from its estimate, or from the mean of a prior that
// outweighs the data.
void MarginSampler::start_near_estimate(const FixedEffects& fixed, Rng& rng) {
  const CoefficientPrior& prior = fixed.prior(owner_);
  Vector information = Vector::Zero(prior.size());
  for (Index g = owner_; g < owner_ + tables_.span(); ++g) {
    const Design& design = fixed.design(g);
    for (const Index j : tables_.scored_columns) {
      information.segment(design.first_coefficient(j), design.terms()) +=
          (design.of(j) / tables_[g].scored[j]->sd()).colwise().squaredNorm();
    }
  }
  position_ = posterior_.position();
  for (Index c = 0; c < length(posterior_.coefficient_places()); ++c) {
    const Index place = posterior_.coefficient_places()[c];
    if (prior.precision(place) > information(place)) position_(c) = prior.mean(place);
    position_(c) +=
        2 * rng.normal() / std::sqrt(std::max(information(place), prior.precision(place)));
  }
}

// Least squares is no estimate of a discrete margin. Fisher scoring finds the mode under
// independence, and the start is about two standard errors from there.
void MarginSampler::start_near_mode(Rng& rng) {
  const Matrix identity = Matrix::Identity(tables_.columns(), tables_.columns());
  Vector step(position_.size());
  Vector unused(position_.size());
  const auto go_towards = [&](double least) {
    for (int halving = 0; halving < kMostHalvings; ++halving, step /= 2) {
      if (!(posterior_.log_density(position_ + step, unused) > least)) continue;
      position_ += step;
      return;
    }
  };
  double height = -std::numeric_limits<double>::infinity();
  for (int done = 0; done < kMostScoringSteps; ++done) {
    posterior_.learn_metric(position_, 1);
    posterior_.prepare(std::vector<const Matrix*>(tables_.span(), &identity));
    height = posterior_.log_density(position_, step);
    posterior_.apply_root_transposed(step);
    if (step.squaredNorm() < 1) break;
    posterior_.apply_root(step);
    go_towards(height);
  }
  rng.fill_normal(step);
  posterior_.apply_root(step);
  step *= 2;
  go_towards(height - 4 * static_cast<double>(step.size()));
}

void MarginSampler::update(const Phase& phase, Rng& rng) {
  posterior_.refresh(position_);
  const long interval = phase.iteration < kMetricInterval ? 1 : kMetricInterval;
  if (phase.iteration == 0 || (phase.adapting() && phase.iteration % interval == 0)) {
    const double rate = static_cast<double>(interval) * phase.learning_rate();
    posterior_.learn_metric(position_, std::min(1.0, rate));
  }
  std::vector<const Matrix*> precisions(tables_.span());
  for (Index k = 0; k < tables_.span(); ++k) precisions[k] = &tables_.precision(owner_ + k);
  posterior_.prepare(precisions);
  hamiltonian_.update(posterior_, position_, rng, phase);
  posterior_.move_to(position_);
}

// Initial values give the margins by name. A saved state also has the position, which is exact.
void MarginSampler::visit(Archive& archive) {
  posterior_.visit(archive);
  hamiltonian_.visit(archive, "margin");
  for (Index k = 0; k < tables_.span(); ++k)
    archive.for_group(k, tables_.span(), [&] { parameters_[k].visit(archive); });
  if (archive.loading()) position_ = posterior_.position();
  posterior_.refresh(position_);
  archive.field("margin_position", position_);
  if (!archive.loading()) return;
  posterior_.forget_position();
  posterior_.move_to(position_);
}

}  // namespace corbayes
