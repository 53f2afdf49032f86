#include "models/copula/margin_sampler.h"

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

MarginSampler::MarginSampler(const std::vector<CopulaData>& groups, Rng& rng)
    : posterior_(groups), hamiltonian_(kMarginPathLength) {
  start_near_estimate(groups[0].estimate, rng);
  const Margins& margins = rows(0).margins;
  const auto is_discrete = [](const auto& margin) {
    return margin->has_predictor() && margin->cycles() > 0;
  };
  if (std::any_of(margins.begin(), margins.end(), is_discrete)) start_near_mode(rng);
  posterior_.move_to(position_);
}

// Each coefficient is about two standard errors from its estimate, or from the mean of a prior that
// outweighs the data.
void MarginSampler::start_near_estimate(Vector coefficients, Rng& rng) {
  Vector information = Vector::Zero(coefficients.size());
  for (Index g = 0; g < posterior_.groups(); ++g) {
    CopulaRows& own = rows(g);
    for (Index j = 0; j < own.order(); ++j) {
      own.margins[j]->start(own.scores.col(j), rng);
      for (Index a = 0; a < own.terms(j); ++a)
        information(own.first_coefficient(j) + a) +=
            (own.design.of(j).col(a) / own.margins[j]->spread()).squaredNorm();
    }
  }
  const CoefficientPrior& prior = posterior_.prior();
  for (Index c = 0; c < coefficients.size(); ++c) {
    if (prior.precision(c) > information(c)) coefficients(c) = prior.mean(c);
    coefficients(c) += 2 * rng.normal() / std::sqrt(std::max(information(c), prior.precision(c)));
  }
  position_ = posterior_.to_position(coefficients);
}

// Least squares is no estimate of a discrete margin. Fisher scoring finds the mode under
// independence, and the start is about two standard errors from there.
void MarginSampler::start_near_mode(Rng& rng) {
  const Matrix identity = Matrix::Identity(rows(0).order(), rows(0).order());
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
    posterior_.prepare(std::vector<const Matrix*>(posterior_.groups(), &identity));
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

void MarginSampler::update(const std::vector<const Matrix*>& precisions, Rng& rng,
                           const Phase& phase) {
  for (Index g = 0; g < posterior_.groups(); ++g) {
    for (Index j = 0; j < rows(g).order(); ++j) rows(g).margins[j]->hold(rows(g).scores.col(j));
  }
  const long interval = phase.iteration < kMetricInterval ? 1 : kMetricInterval;
  if (phase.iteration == 0 || (phase.adapting() && phase.iteration % interval == 0)) {
    const double rate = static_cast<double>(interval) * phase.learning_rate();
    posterior_.learn_metric(position_, std::min(1.0, rate));
  }
  posterior_.prepare(precisions);
  hamiltonian_.update(posterior_, position_, rng, phase);
  posterior_.move_to(position_);
}

// Initial values give the margins by name. A saved state also has the position, which is exact.
void MarginSampler::visit(Archive& archive) {
  posterior_.visit(archive);
  hamiltonian_.visit(archive, "margin");
  Vector coef = coefficients();
  archive.field("coef", coef);
  std::vector<Matrix> tables;
  for (Index g = 0; g < posterior_.groups(); ++g) {
    archive.for_group(g, posterior_.groups(), [&] {
      rows(g).visit_parameters(archive);
      archive.field("latent", tables.emplace_back(rows(g).scores));
    });
  }
  if (archive.loading()) position_ = posterior_.to_position(coef);
  archive.field("margin_position", position_);
  if (!archive.loading()) return;
  posterior_.forget_position();
  posterior_.move_to(position_);
  for (Index g = 0; g < posterior_.groups(); ++g) rows(g).adopt(tables[g], coefficients());
}

}  // namespace corbayes
