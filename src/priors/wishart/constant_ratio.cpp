#include "priors/wishart/constant_ratio.h"

#include <cmath>
#include <optional>
#include <utility>

#include "math/special.h"
#include "priors/wishart/exact_draw.h"

namespace corbayes {

ConstantRatio::ConstantRatio(const WishartLaw& law)
    : law_(law),
      diagonal_(law.scale.isDiagonal(0)),
      by_count_(law.scale.rows()),
      half_log_scale_(law.scale.diagonal().array().log() / 2),
      general_(law) {
  for (Index count = 0; count < by_count_.size(); ++count) {
    const double m = law.delta + static_cast<double>(count);
    by_count_(count) = std::log(2 * std::sqrt(kPi)) + log_gamma((m + 1) / 2) - log_gamma(m / 2);
  }
}

// Put j and k last, and treat their entry as fill. The integral without the edge is that of the
// earlier rows times exp(-penalty) of row j; with it, the same rows times a constant. So an exact
// draw under the proposed graph has a likelihood ratio in which the unknown integrals cancel.
bool ConstantRatio::confirm_toggle(Graph& graph, Index j, Index k, Rng& rng) {
  const bool adding = !graph.has_edge(j, k);
  Graph other = graph;
  other.toggle(j, k);
  if ((adding ? graph : other).has_complete_separator(j, k)) return true;

  const Graph& with = adding ? other : graph;
  Elimination elimination = eliminate(with, {j, k});
  const Index row = graph.order() - 2;
  std::swap(elimination[row].neighbours, elimination[row].fill);
  std::optional<WishartLaw> completed;
  if (!diagonal_) completed = {law_.delta, completed_scale(law_.scale, with)};
  const double penalty =
      ExactDraw(completed ? *completed : law_, elimination).draw_penalty(row, !adding, rng);

  const double correlation = law_.scale(j, k) * std::exp(-half_log_scale_(j) - half_log_scale_(k));
  const double constant = by_count_(0) - half_log_scale_(j) - half_log_scale_(k) -
                          std::log1p(-correlation * correlation) / 2;
  const double bias = constant + penalty - closed_form(graph, j, k, graph.common_count(j, k));
  return rng.exponential() > (adding ? bias : -bias);
}

}  // namespace corbayes
