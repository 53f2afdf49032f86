#include "math/hamiltonian.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace corbayes {
namespace {

constexpr double kTargetAcceptance = 0.8;
// Now and then the step is cut sharply, which frees a chain from a region stiffer than any that
// warm-up saw.
constexpr double kShortStepRate = 0.05;

}  // namespace

bool Hamiltonian::update(HamiltonianTarget& target, Vector& position, Rng& rng,
                         const Phase& phase) {
  double step = std::exp(phase.adapting() ? log_step_ : mean_log_step_);
  step *= 0.8 + 0.4 * rng.uniform();
  const double path = mean_path_length_ * (0.7 + 0.6 * rng.uniform());
  const int steps = static_cast<int>(std::clamp(std::round(path / step), 1.0, most_steps_));
  const bool shortened = rng.uniform() < kShortStepRate;
  if (shortened) step *= std::pow(0.01, rng.uniform());

  proposal_ = position;
  const double log_ratio = log_accept_ratio(target, step, steps, rng);
  const double accept_probability = std::exp(std::min(0.0, log_ratio));
  if (phase.adapting() && !shortened) adapt(accept_probability, phase);
  if (rng.uniform() >= accept_probability) return false;
  position = proposal_;
  return true;
}

// Leapfrog steps from `proposal_`, which is left at the end of the path. A path is abandoned only
// where the density is not finite, a rule that is the same in both directions.
double Hamiltonian::log_accept_ratio(HamiltonianTarget& target, double step, int steps, Rng& rng) {
  constexpr double kReject = -std::numeric_limits<double>::infinity();
  momentum_.resize(proposal_.size());
  force_.resize(proposal_.size());
  rng.fill_normal(momentum_);
  double log_density = target.log_density(proposal_, force_);
  if (!std::isfinite(log_density)) throw SingularMatrix();
  const double start = log_density - momentum_.squaredNorm() / 2;
  target.apply_root_transposed(force_);
  for (int done = 0; done < steps; ++done) {
    momentum_ += step / 2 * force_;
    velocity_ = momentum_;
    target.apply_root(velocity_);
    proposal_ += step * velocity_;
    log_density = target.log_density(proposal_, force_);
    if (!std::isfinite(log_density)) return kReject;
    target.apply_root_transposed(force_);
    momentum_ += step / 2 * force_;
  }
  const double log_ratio = log_density - momentum_.squaredNorm() / 2 - start;
  if (std::isnan(log_ratio)) return kReject;
  return log_ratio;
}

// Robbins-Monro on the log step. Sampling uses a running mean, which is less noisy.
void Hamiltonian::adapt(double accept_probability, const Phase& phase) {
  const double gain = 1.5 / std::sqrt(static_cast<double>(phase.iteration) + 2);
  log_step_ = std::clamp(log_step_ + gain * (accept_probability - kTargetAcceptance), -25.0, 2.0);
  mean_log_step_ += phase.learning_rate() * (log_step_ - mean_log_step_);
}

void Hamiltonian::visit(Archive& archive, const std::string& name) {
  archive.field(name + "_log_step", log_step_);
  archive.field(name + "_mean_log_step", mean_log_step_);
}

}  // namespace corbayes
