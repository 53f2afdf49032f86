#include "graph/edge_count_posterior.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace corbayes {
namespace {

// The window reaches this far from its centre, and each edge beyond costs kWallSlope in log weight.
constexpr Index kReach = 3;
constexpr double kWallSlope = 12;
constexpr double kLeeway = 1.5;

}  // namespace

void apply_window(const std::vector<double>& log_weight, Index centre,
                  std::vector<double>& windowed) {
  windowed.resize(log_weight.size());
  for (Index k = 0; k < length(log_weight); ++k) {
    const Index distance = std::max<Index>(std::abs(k - centre) - kReach, 0);
    windowed[k] = log_weight[k] - kWallSlope * static_cast<double>(distance);
  }
}

// Each rise may stray from the median rise by a little more than the beta-binomial prior's does.
EdgeCountPosterior::EdgeCountPosterior(const std::vector<double>& log_weight, CountRange range,
                                       Index steps_per_count)
    : range_(range),
      levelled_(log_weight),
      removed_(Vector::Zero(range.size())),
      steps_per_count_(steps_per_count),
      tallies_(Matrix::Zero(range.size(), 6)) {
  std::vector<double> rises;
  for (Index k = range.least; k < range.most; ++k)
    rises.push_back(log_weight[k + 1] - log_weight[k]);
  if (rises.empty()) return;
  std::sort(rises.begin(), rises.end());
  const double median = rises[rises.size() / 2];
  const Index pairs = length(log_weight) - 1;
  for (Index k = 0; k < pairs; ++k) {
    const double leeway =
        kLeeway + std::abs(std::log(static_cast<double>(k + 1) / static_cast<double>(pairs - k)));
    levelled_[k + 1] = levelled_[k] + std::clamp(log_weight[k + 1] - log_weight[k], median - leeway,
                                                 median + leeway);
  }
  for (Index k = range.least; k <= range.most; ++k)
    removed_(k - range.least) = log_weight[k] - levelled_[k];
}

// The centre runs past each end, so that a walk which hugs either wall visits every count.
Index EdgeCountPosterior::pass_length() const {
  return (range_.size() + 2 * kReach) * steps_per_count_;
}

Index EdgeCountPosterior::centre() const {
  const Index place = std::min(steps_, 2 * pass_length() - 1 - steps_);
  return range_.least - kReach + place / steps_per_count_;
}

// A count that the walk stepped over takes its rates from the last one that it visited.
Vector EdgeCountPosterior::estimate(const Matrix& tallies) {
  Vector result = Vector::Constant(tallies.rows(), -std::numeric_limits<double>::infinity());
  Index last = -1;
  for (Index k = 0; k < tallies.rows(); ++k) {
    if (tallies(k, 0) == 0) continue;
    if (last < 0) {
      result(k) = 0;
    } else {
      constexpr double kLeastRate = 1e-6;
      const double slope = std::log(std::max(tallies(last, 1) / tallies(last, 0), kLeastRate) /
                                    std::max(tallies(k, 2) / tallies(k, 0), kLeastRate));
      for (Index next = last + 1; next <= k; ++next) result(next) = result(next - 1) + slope;
    }
    last = k;
  }
  return result;
}

Vector EdgeCountPosterior::hysteresis() const {
  Vector gap = estimate(tallies_.leftCols(3)) - estimate(tallies_.rightCols(3));
  const auto known = std::find_if(gap.data(), gap.data() + gap.size(),
                                  [](double value) { return std::isfinite(value); });
  double last = known == gap.data() + gap.size() ? 0 : *known;
  for (Index k = 0; k < gap.size(); ++k) last = gap(k) = std::isfinite(gap(k)) ? gap(k) : last;
  return gap;
}

void EdgeCountPosterior::visit(Archive& archive) {
  archive.count("edge_count_steps", steps_, 0, 2 * pass_length() - 1);
  archive.field("edge_count_tallies", tallies_);
}

void advance_estimate(EdgeCountPosterior& count_posterior, double power, CollapsedWalk& walk,
                      ScoredGraph& at, Rng& rng) {
  const GraphLaw law{power, count_posterior.levelled()};
  GraphLaw windowed{power, {}};
  apply_window(law.log_weight, count_posterior.centre(), windowed.log_weight);
  walk.sweep(at, windowed, rng);
  count_posterior.tally(at.graph.edge_count(), walk.rates(at.graph, law));
  count_posterior.advance();
}

}  // namespace corbayes
