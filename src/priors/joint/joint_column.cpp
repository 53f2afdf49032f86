#include "priors/joint/joint_column.h"

#include <cmath>

namespace corbayes {

JointColumn::JointColumn(JointState& state, const ColumnLikelihoods& likelihoods)
    : state_(state), likelihoods_(likelihoods), parameters_(information_), smaller_(information_) {
  for (Index g = 0; g < length(likelihoods); ++g) {
    information_.push_back(&likelihoods[g]->information());
    all_groups_ |= only_group(g);
  }
  current_.partials.setZero(state.prior.order(), state.prior.groups());
  current_.gradient = current_.partials;
  proposed_ = current_;
}

void JointColumn::update(Index j, Rng& rng, const Phase& phase) {
  j_ = j;
  for (const auto& likelihood : likelihoods_) likelihood->begin(j);
  read_column(rng);
  for (Index i = 0; i < state_.prior.order(); ++i) {
    if (!state_.prior.graphs.allowed.has_edge(j, i)) continue;
    toggle_common(i, rng);
    for (Index g = 0; g < state_.prior.groups(); ++g) {
      toggle_shift(i, g, rng);
      toggle_lack(i, g, rng);
    }
  }
  move_values(rng, phase);
  write_column();
  for (const auto& likelihood : likelihoods_) likelihood->finish();
}

// Each parameter draws its component, given its value.
void JointColumn::read_column(Rng& rng) {
  parameters_.clear();
  for (Index i = 0; i < state_.prior.order(); ++i) {
    const double common = state_.common(i, j_);
    GroupSet having = 0;
    for (Index g = 0; g < state_.prior.groups(); ++g) {
      const double own = state_.partials[g](i, j_);
      if (own == 0) continue;
      having |= only_group(g);
      if (own == common) continue;
      const double shift = own - common;
      parameters_.add({i, only_group(g), false, shift, state_.shifts.draw_component(shift, rng)});
    }
    if (common != 0)
      parameters_.add(
          {i, having, true, common, state_.edge_slab(i, j_).draw_component(common, rng)});
  }
  evaluate(parameters_, nullptr, current_);
  if (!std::isfinite(current_.log_likelihood)) throw SingularMatrix();
}

void JointColumn::write_column() {
  const auto mirror = [&](Matrix& matrix) { matrix.row(j_) = matrix.col(j_).transpose().eval(); };
  state_.common.col(j_).setZero();
  for (Matrix& partials : state_.partials) partials.col(j_).setZero();
  for (Index k = 0; k < parameters_.size(); ++k) {
    const ColumnParameter& own = parameters_[k];
    if (own.is_common) state_.common(own.variable, j_) = own.value;
    for_each_group(own.groups, [&](Index g) { state_.partials[g](own.variable, j_) += own.value; });
  }
  mirror(state_.common);
  for (Matrix& partials : state_.partials) mirror(partials);
}

void JointColumn::evaluate(const ColumnParameters& parameters, const ColumnParameter* added,
                           Point& point) {
  point.partials.setZero();
  const auto include = [&](const ColumnParameter& own) {
    for_each_group(own.groups, [&](Index g) { point.partials(own.variable, g) += own.value; });
  };
  for (Index k = 0; k < parameters.size(); ++k) include(parameters[k]);
  if (added != nullptr) include(*added);
  point.log_likelihood = 0;
  for (Index g = 0; g < length(likelihoods_); ++g)
    point.log_likelihood +=
        likelihoods_[g]->log_density(point.partials.col(g), point.gradient.col(g));
}

// Of the log likelihood.
double JointColumn::derivative(const ColumnParameter& parameter, const Point& point) {
  double total = 0;
  for_each_group(parameter.groups,
                 [&](Index g) { total += point.gradient(parameter.variable, g); });
  return total;
}

double JointColumn::log_prior(const ColumnParameters& parameters) {
  double total = 0;
  for (Index k = 0; k < parameters.size(); ++k)
    total += parameters[k].component.log_density(parameters[k].value);
  return total;
}

double JointColumn::log_density(const Vector& position, Vector& gradient) {
  for (Index k = 0; k < position.size(); ++k) parameters_[k].value = position(k);
  evaluate(parameters_, nullptr, proposed_);
  for (Index k = 0; k < position.size(); ++k) {
    gradient(k) =
        derivative(parameters_[k], proposed_) + parameters_[k].component.derivative(position(k));
  }
  return proposed_.log_likelihood + log_prior(parameters_);
}

void JointColumn::move_values(Rng& rng, const Phase& phase) {
  const Index count = parameters_.size();
  if (count == 0) return;
  Matrix information(count, count);
  Vector position(count);
  Vector of_priors(count);
  for (Index b = 0; b < count; ++b) {
    position(b) = parameters_[b].value;
    of_priors(b) = parameters_[b].component.precision;
    for (Index a = 0; a <= b; ++a)
      information(a, b) = information(b, a) =
          parameters_.information(parameters_[a], parameters_[b]);
  }
  set_information(information, of_priors, kDense);
  hamiltonian_.update(*this, position, rng, phase);
  for (Index k = 0; k < count; ++k) parameters_[k].value = position(k);
}

}  // namespace corbayes
