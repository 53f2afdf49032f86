#include "math/hamiltonian.h"

#include <algorithm>
#include <cmath>

namespace corbayes {
namespace {

constexpr double kTargetAcceptance = 0.85;
// An unstable path costs several stable ones, so in tuning it counts as worse than a refusal.
constexpr double kUnstableScore = -1;
// Near a half turn in one step, the kick grows without bound.
constexpr double kMostStep = 1.6;
// Steps longer than one mean that the metric fits. A longer path than this would then all but
// mirror the position, and leave its distance from the centre slow to change.
constexpr double kMostFittedPath = 1.9;
// That is just what is wanted between two draws of latent values, which change the distance.
constexpr double kMirroringPath = 2.6;
// A path whose energy ranges more widely than this would hardly ever be accepted in one direction.
constexpr double kMostEnergyRange = 6;
// Each refinement divides the step by four. The path keeps its length for the first few, and then
// shortens, which bounds the cost.
constexpr int kMostRefinements = 10;
constexpr int kFullLengthRefinements = 2;

}  // namespace

// A metric that suits the bulk is too stiff near a singular matrix. So a path that proves unstable
// is run again with smaller steps, and the first stable one is the proposal. Stability is the same
// in both directions, and the move is accepted only if every coarser path back is unstable too, so
// that the reverse move would choose the same step.
bool Hamiltonian::update(HamiltonianTarget& target, Vector& position, Rng& rng,
                         const Phase& phase) {
  const double tuned_step =
      std::min(kMostStep, std::exp(phase.adapting() ? log_step_ : mean_log_step_));
  const double most_step = tuned_step * (0.9 + 0.4 * rng.uniform());
  const double mean_length = tuned_step > 1 && !target.is_held_back()
                                 ? std::min(mean_path_length_, kMostFittedPath)
                                 : mean_path_length_;
  const double jitter = 2 * rng.uniform() - 1;
  const double length = target.is_held_back() && phase.is_passing
                            ? kMirroringPath * (1 + 0.1 * jitter)
                            : mean_length * (1 + 0.3 * jitter);
  const double steps = std::min(std::ceil(length / most_step), most_steps_);
  const Path path{std::min(most_step, length / steps), static_cast<int>(steps)};
  gradients_ = 0;
  start_.position = position;
  start_.momentum.resize(position.size());
  start_.force.resize(position.size());
  rng.fill_normal(loaded_kernels, start_.momentum);
  evaluate(target, start_);
  if (!std::isfinite(start_.log_density)) throw SingularMatrix();

  int refinements = 0;
  for (end_ = start_; !follow(target, path, refinements, end_); end_ = start_) {
    if (refinements == 0 && phase.adapting()) adapt(kUnstableScore, phase);
    if (++refinements <= kMostRefinements) continue;
    phase.note_divergence();
    return false;
  }
  const double accept_probability = std::exp(std::min(0.0, start_.energy() - end_.energy()));
  if (refinements == 0 && phase.adapting()) adapt(accept_probability, phase);
  if (rng.uniform() >= accept_probability) return false;
  for (int coarser = 0; coarser < refinements; ++coarser) {
    start_ = end_;
    start_.momentum *= -1;
    if (follow(target, path, coarser, start_)) return false;
  }
  position = end_.position;
  return true;
}

void Hamiltonian::evaluate(HamiltonianTarget& target, Point& point) {
  ++gradients_;
  point.log_density = target.log_density(point.position, point.force);
  if (std::isfinite(point.log_density)) target.apply_root_transposed(point.force);
}

// Leapfrog steps from `point`, which is left at the end of the path if that is stable. With a kick
// of tan(step / 2) and a drift of sin(step), each is an exact rotation under a normal target that
// the metric fits, wherever its mean is. Only the departure from that leaves an energy error.
bool Hamiltonian::follow(HamiltonianTarget& target, const Path& path, int refinements,
                         Point& point) {
  const double step = std::ldexp(path.step, -2 * refinements);
  const int steps = path.steps << (2 * std::min(refinements, kFullLengthRefinements));
  const double kick = std::tan(step / 2);
  const double drift = std::sin(step);
  double least = point.energy();
  double most = least;
  for (int done = 0; done < steps; ++done) {
    point.momentum += kick * point.force;
    velocity_ = point.momentum;
    target.apply_root(velocity_);
    point.position += drift * velocity_;
    evaluate(target, point);
    point.momentum += kick * point.force;
    const double energy = point.energy();
    least = std::min(least, energy);
    most = std::max(most, energy);
    if (!std::isfinite(energy) || most - least > kMostEnergyRange) return false;
  }
  return true;
}

// Robbins-Monro on the log step. Sampling uses a running mean, which is less noisy.
void Hamiltonian::adapt(double accept_probability, const Phase& phase) {
  const double gain = 1.5 / std::sqrt(static_cast<double>(phase.iteration) + 2);
  log_step_ = std::clamp(log_step_ + gain * (accept_probability - kTargetAcceptance), -25.0,
                         std::log(kMostStep));
  mean_log_step_ += phase.learning_rate() * (log_step_ - mean_log_step_);
}

void Hamiltonian::visit(Archive& archive, const std::string& name) {
  archive.field(name + "_log_step", log_step_);
  archive.field(name + "_mean_log_step", mean_log_step_);
}

}  // namespace corbayes
