#include "priors/grouped/column_moves.h"

#include <algorithm>

#include "math/logistic_proposal.h"
#include "math/slice.h"
#include "math/special.h"

namespace corbayes {
namespace {

// A slice step along a line on which the log prior is -slope t - bend t^2 / 2.
double draw_step(const ColumnLine& line, double slope, double bend, Rng& rng) {
  const double information =
      bend + (line.squares_bend + 3 * line.variance_bend) / line.widest_variance();
  const auto log_density = [&](double t) {
    return line.log_likelihood(t) - t * (slope + bend * t / 2);
  };
  if (!std::isfinite(log_density(0))) return 0;
  return slice_step(0, 4 / std::sqrt(std::abs(information)), log_density, rng);
}

}  // namespace

ColumnMoves::ColumnMoves(const Kernels& kernels, Grouping& grouping, Normalizer& normalizer)
    : grouping_(grouping), normalizer_(normalizer), column_(kernels), direction_(grouping.order) {}

// The more expensive moves are rationed, so that a sweep stays O(p^3).
void ColumnMoves::sweep(Matrix& correlation, const Scatter& scatter, Rng& rng) {
  const Index order = grouping_.order;
  const Index directions = std::min(order - 1, std::max<Index>(2, 100 / order));
  const double jump_rate =
      grouping_.prior->in_blocks ? 1 : 100 / static_cast<double>(order * order);
  const bool of_variables = grouping_.prior->of_variables;
  column_.start_sweep(correlation, scatter);
  for (Index j = 0; j < order; ++j) {
    column_.begin(j);
    for (Index i = 0; i < order; ++i) {
      if (i < j && !of_variables && grouping_.groups > 1) jump_pair(i, rng);
      if (i != j) update_entry(i, rng);
    }
    for (Index done = 0; done < directions; ++done) {
      update_along(correlation, (j + 1 + rng.below(order - 1)) % order, rng);
    }
    if (of_variables && grouping_.groups > 1 && rng.uniform() < jump_rate)
      jump_variable(scatter, rng);
    column_.finish();
  }
}

void ColumnMoves::update_entry(Index i, Rng& rng) {
  const Index c = grouping_.class_of(i, column_.index());
  if (c == kZeroClass) return;
  const double precision = 1 / grouping_.total_variance(c);
  const double value = column_.values()(i);
  column_.set_entry(i, value + draw_step(column_.along_entry(i),
                                         precision * (value - grouping_.mean(c)), precision, rng));
}

// Single entries cannot move far among strongly correlated variables. Column k of R is the
// direction that changes only the regression coefficient of variable k.
void ColumnMoves::update_along(const Matrix& correlation, Index k, Rng& rng) {
  double slope = 0;
  double bend = 0;
  for (Index i = 0; i < grouping_.order; ++i) {
    const Index c = i == column_.index() ? kZeroClass : grouping_.class_of(i, column_.index());
    direction_(i) = c == kZeroClass ? 0 : correlation(i, k);
    if (c == kZeroClass) continue;
    const double weighted = direction_(i) / grouping_.total_variance(c);
    slope += weighted * (column_.values()(i) - grouping_.mean(c));
    bend += weighted * direction_(i);
  }
  if (bend > 1e-50)
    column_.step(direction_, draw_step(column_.along(direction_), slope, bend, rng));
}

// Each label proposes the entry from its prior times a normal likelihood, which does not depend on
// the entry's own value.
void ColumnMoves::jump_pair(Index i, Rng& rng) {
  const Index item = pair_index(i, column_.index());
  const ColumnLine line = column_.along_entry(i);
  const double now = column_.values()(i);
  const double variance = line.widest_variance();
  const auto log_weight = [&](Index label, double& value, bool draw) {
    const Index c = grouping_.class_if(i, label);
    double total = grouping_.log_label_prob(item, label);
    if (c != kZeroClass) {
      const double precision = line.squares_bend / variance + 1 / grouping_.total_variance(c);
      const double linear = (line.squares_bend * now - line.squares_slope) / variance +
                            grouping_.mean(c) / grouping_.total_variance(c);
      const LogisticProposal proposal(linear / precision, 1 / std::sqrt(precision));
      const LogisticProposal::Point point = draw ? proposal.draw(rng) : proposal.at(value);
      value = point.value;
      total += grouping_.log_density(c, value) - point.log_density;
    }
    return total + line.log_likelihood(value - now);
  };
  const Index label = other_label(item, rng);
  double kept = now;
  double proposed = 0;
  const double gain =
      log_weight(label, proposed, true) - log_weight(grouping_.labels[item], kept, false);
  if (gain + rng.exponential() > 0 && normalizer_.relabel(grouping_, item, label, rng))
    column_.set_entry(i, proposed);
}

// The same for a variable, with its whole column.
void ColumnMoves::jump_variable(const Scatter& scatter, Rng& rng) {
  const Index j = column_.index();
  const Index label = other_label(j, rng);
  Vector values = column_.values();
  double gain = -column_log_weight(grouping_.labels[j], scatter, values, nullptr);
  gain += column_log_weight(label, scatter, values, &rng);
  direction_ = values - column_.values();
  const ColumnLine line = column_.along(direction_);
  gain += line.log_likelihood(1) - line.log_likelihood(0);
  if (gain + rng.exponential() > 0 && normalizer_.relabel(grouping_, j, label, rng))
    column_.step(direction_, 1);
}

// The log prior of `label` and the column's `values`, less the log density of their proposal. Given
// `rng`, they are drawn from it first. The proposal's residual variance comes from a first pass.
double ColumnMoves::column_log_weight(Index label, const Scatter& scatter, Vector& values,
                                      Rng* rng) const {
  const Index j = column_.index();
  Indices members;
  Indices classes;
  for (Index i = 0; i < grouping_.order; ++i) {
    if (i == j || grouping_.class_if(i, label) == kZeroClass) continue;
    members.push_back(i);
    classes.push_back(grouping_.class_if(i, label));
  }
  const Index count = length(members);
  Matrix root(count, count);
  Vector centre(count);
  Vector whole = Vector::Zero(grouping_.order);
  Vector image = whole;
  double variance = 1;
  for (int pass = 0; pass < 2; ++pass) {
    gather(column_.sandwich(), members, root);
    root /= variance;
    for (Index a = 0; a < count; ++a) {
      const double precision = 1 / grouping_.total_variance(classes[a]);
      root(a, a) += precision;
      centre(a) = column_.cross()(members[a]) / variance + precision * grouping_.mean(classes[a]);
    }
    if (!factor_upper(root)) return std::numeric_limits<double>::quiet_NaN();
    solve_upper_transposed(root, centre);
    solve_upper(root, centre);
    for (Index a = 0; a < count; ++a) whole(members[a]) = centre(a);
    multiply_small(column_.sandwich(), whole.data(), whole.size(), image.data());
    variance = (1 + std::abs(scatter.sum(j, j) + whole.dot(image - 2 * column_.cross()))) /
               (1 + scatter.n);
  }
  if (rng != nullptr) {
    Vector noise(count);
    rng->fill_normal(noise);
    solve_upper(root, noise);
    values.setZero();
    for (Index a = 0; a < count; ++a) values(members[a]) = centre(a) + noise(a);
  }
  double total = grouping_.log_label_prob(j, label) - sum_log(root.diagonal());
  for (Index a = 0; a < count; ++a) centre(a) -= values(members[a]);
  for (Index a = 0; a < count; ++a) {
    const double noise = root.row(a).dot(centre);
    total +=
        grouping_.log_density(classes[a], values(members[a])) + noise * noise / 2 + kLogRootTwoPi;
  }
  return total;
}

Index ColumnMoves::other_label(Index item, Rng& rng) const {
  return (grouping_.labels[item] + 1 + rng.below(grouping_.groups - 1)) % grouping_.groups;
}

}  // namespace corbayes
