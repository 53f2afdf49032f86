// The births and deaths of a column's parameters.
#include <algorithm>
#include <cmath>
#include <utility>

#include "priors/joint/joint_column.h"

namespace corbayes {
namespace {

// The chance of proposing a jump that the normal approximation gives these log odds. Most jumps are
// hopeless. None is ruled out, as the approximation is poor far from the mode.
double log_jump_chance(double log_odds) { return std::clamp(0.4 + 0.75 * log_odds, -6.0, 0.0); }

}  // namespace

// An edge that some group lacks stays. With the edge, each shift there could have been a lack.
void JointColumn::toggle_common(Index i, Rng& rng) {
  const GraphPrior& graphs = state_.prior.graphs;
  const std::optional<Index> place = parameters_.find_common(i);
  const Index others = state_.graph.edge_count() - (place ? 1 : 0);
  if (!graphs.is_free(j_, i) || others >= graphs.max_edges) return;
  if (place && parameters_[*place].groups != all_groups_) return;
  double log_odds = state_.weights.log_odds(i, j_, others);
  for (Index k = 0; k < parameters_.size(); ++k) {
    if (parameters_[k].variable == i && !parameters_[k].is_common)
      log_odds += state_.log_shift_share(j_, i);
  }
  if (toggle({i, all_groups_, true}, place, state_.edge_slab(i, j_), log_odds, rng))
    state_.graph.toggle(j_, i);
}

// Between the common value and a shift from it.
void JointColumn::toggle_shift(Index i, Index group, Rng& rng) {
  const bool has_edge = state_.graph.has_edge(j_, i);
  if (has_edge && current_.partials(i, group) == 0) return;
  const std::optional<Index> place = parameters_.find_shift(i, group);
  const Index others = state_.differences - (place ? 1 : 0);
  const double log_odds =
      state_.log_difference_odds(others) + (has_edge ? state_.log_shift_share(j_, i) : 0);
  if (toggle({i, only_group(group), false}, place, state_.shifts, log_odds, rng))
    state_.differences += place ? -1 : 1;
}

// Between the lack of a common edge and a shift from it, which are equally likely. The added
// parameter is the group's whole partial correlation.
void JointColumn::toggle_lack(Index i, Index group, Rng& rng) {
  if (!state_.graph.has_edge(j_, i) || !state_.prior.graphs.is_free(j_, i)) return;
  const std::optional<Index> shift = parameters_.find_shift(i, group);
  if (!shift && current_.partials(i, group) != 0) return;
  ColumnParameter added{i, only_group(group), false};
  const auto common = [&] { return smaller_.find_common(i).value(); };
  smaller_.copy(parameters_);
  if (shift) {
    added = parameters_[*shift];
    added.value = current_.partials(i, group);
    smaller_.remove(*shift);
    smaller_.set_groups(common(), smaller_[common()].groups & ~added.groups);
  }
  if (!try_jump({smaller_, added, state_.shifts, 0, common()}, rng)) return;
  if (!shift) {
    added.value -= smaller_[common()].value;
    smaller_.set_groups(common(), smaller_[common()].groups | added.groups);
    smaller_.add(added);
  }
  std::swap(parameters_, smaller_);
}

// The death of the parameter at `place`, or without one the birth of `added`.
bool JointColumn::toggle(ColumnParameter added, std::optional<Index> place, const Slab& slab,
                         double log_prior_odds, Rng& rng) {
  if (!place) {
    if (!try_jump({parameters_, added, slab, log_prior_odds}, rng)) return false;
    parameters_.add(added);
    return true;
  }
  added = parameters_[*place];
  smaller_.copy(parameters_);
  smaller_.remove(*place);
  if (!try_jump({smaller_, added, slab, log_prior_odds}, rng)) return false;
  std::swap(parameters_, smaller_);
  return true;
}

JointColumn::Guess JointColumn::guess(const Jump& jump, double precision,
                                      const Point& point) const {
  const double x = jump.added.value;
  double slope = derivative(jump.added, point);
  for (Index k = 0; k < jump.smaller.size(); ++k) {
    const ColumnParameter& own = jump.smaller[k];
    slope -= slopes_(k) * (derivative(own, point) + own.component.derivative(own.value));
  }
  Guess result{slope + precision * x, precision, 0, jump.log_prior_odds};
  if (jump.centre) result.centre = jump.smaller[*jump.centre].value;
  result.log_odds += result.centre * (result.linear - precision * result.centre / 2) +
                     jump.slab.log_evidence(result.linear_about_centre(), precision);
  return result;
}

// The line depends on the smaller model alone, and a step along it has a Jacobian of one. A birth
// draws the component and the value from the slab times the normal approximation. So its ratio is
// the approximate odds, corrected by the error of the approximation at that value.
//
// If the jump is accepted, the values of its parameters and the current point are the new ones.
bool JointColumn::try_jump(const Jump& jump, Rng& rng) {
  ColumnParameters& others = jump.smaller;
  ColumnParameter& added = jump.added;
  const bool is_birth = added.value == 0;
  const double sign = is_birth ? 1 : -1;
  const double precision = others.regress(added, slopes_);
  // The slab's centre stays where it is.
  if (jump.centre) slopes_(*jump.centre) = 0;
  const Guess here = guess(jump, precision, current_);
  const double log_forward = log_jump_chance(sign * here.log_odds);
  if (!(log_forward + rng.exponential() > 0)) return false;

  double x = added.value;
  if (is_birth) {
    added.component = jump.slab.draw_component(here.linear_about_centre(), precision, rng);
    const double total = precision + added.component.precision;
    x = here.centre + (here.linear_about_centre() + added.component.linear) / total +
        rng.normal() / std::sqrt(total);
  }
  const double old_log_density = current_.log_likelihood + log_prior(others);
  old_values_.resize(others.size());
  for (Index k = 0; k < others.size(); ++k) {
    old_values_(k) = others[k].value;
    others[k].value -= sign * x * slopes_(k);
  }
  added.value = is_birth ? x : 0;
  evaluate(others, &added, proposed_);

  if (std::isfinite(proposed_.log_likelihood)) {
    const Guess there = guess(jump, precision, proposed_);
    const Guess& birth = is_birth ? here : there;
    const double of_birth = birth.log_odds - x * (birth.linear - precision * x / 2);
    const double log_ratio = proposed_.log_likelihood + log_prior(others) - old_log_density +
                             sign * of_birth + log_jump_chance(-sign * there.log_odds) -
                             log_forward;
    if (log_ratio + rng.exponential() > 0) {
      std::swap(current_, proposed_);
      return true;
    }
  }
  for (Index k = 0; k < others.size(); ++k) others[k].value = old_values_(k);
  return false;
}

}  // namespace corbayes
