#include "priors/grouped/block_moves.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "math/special.h"
#include "priors/grouped/class_posterior.h"
#include "priors/grouped/grouping_moves.h"

namespace corbayes {
namespace {

using Parts = std::array<Indices, 2>;

// The number of groups that is `step` places from the current one, or zero if there is none.
Index neighbouring_count(const Grouping& grouping, Index step) {
  const Indices& counts = grouping.prior->counts;
  const Index place =
      std::find(counts.begin(), counts.end(), grouping.groups) - counts.begin() + step;
  return place >= 0 && place < length(counts) ? counts[place] : 0;
}

bool holds_labels(const Grouping& grouping) {
  return *std::max_element(grouping.labels.begin(), grouping.labels.end()) < grouping.groups;
}

// The log prior of the labels and the matrix, over the proposal of the classes. Given `rng`, those
// are drawn first.
double grouping_log_weight(const Matrix& correlation, Grouping& grouping, Rng* rng) {
  const std::vector<ClassSums> sums = class_sums(grouping, correlation);
  double total = grouping.log_prior();
  for (const Index c : grouping.classes()) {
    const ClassPosterior posterior(*grouping.prior, sums[c]);
    total += rng != nullptr ? posterior.draw(c, grouping, *rng)
                            : posterior.log_weight(grouping.variance(c));
  }
  return total;
}

// Each of `others` joins the part with which it has the stronger sample correlation, most likely.
// Without `rng` it joins the part that has its label. Returns the log probability.
double allocate(const Indices& others, const Scatter& scatter, const Indices& labels, Parts& parts,
                Rng* rng) {
  const Matrix& sum = scatter.sum;
  double total = 0;
  for (const Index k : others) {
    std::array<double, 2> weights{};
    for (std::size_t side = 0; side < 2; ++side) {
      double strongest = 0;
      for (const Index i : parts[side])
        strongest = std::max(strongest, sum(i, k) * sum(i, k) / (sum(i, i) * sum(k, k) + 1e-300));
      weights[side] = std::pow(strongest + 2 / (scatter.n + 1), 2);
    }
    const double second = weights[1] / (weights[0] + weights[1]);
    const bool joins_second =
        rng != nullptr ? rng->uniform() < second : labels[k] == labels[parts[1][0]];
    parts[joins_second ? 1 : 0].push_back(k);
    total += std::log(joins_second ? second : 1 - second);
  }
  return total;
}

// The correlations between two parts. With U the Cholesky factor of the matrix without them, they
// are proposed in the units of U, where each is about normal with precision n.
class CrossBlock {
 public:
  CrossBlock(const Parts& parts, const Matrix& correlation, const Scatter& scatter)
      : members_(parts[0]),
        first_(length(parts[0])),
        second_(length(parts[1])),
        n_(scatter.n),
        precision_(n_ + static_cast<double>(6 + first_ + second_)) {
    members_.insert(members_.end(), parts[1].begin(), parts[1].end());
    root_ = sum_ = Matrix(length(members_), length(members_));
    gather(correlation, members_, root_);
    root_.topRightCorner(first_, second_).setZero();
    root_.bottomLeftCorner(second_, first_).setZero();
    if (!factor_upper(root_)) throw SingularMatrix();
    inverse_root_ = root_;
    invert_upper(inverse_root_);
    gather(scatter.sum, members_, sum_);
    sum_ = whitened(sum_);
  }

  // Sets them in `correlation`: to zero, or given `rng` to a draw.
  void set(Matrix& correlation, Rng* rng) const {
    Matrix cross = Matrix::Zero(root_.rows(), root_.cols());
    for (Index b = first_; b < cross.cols() && rng != nullptr; ++b) {
      for (Index a = 0; a < first_; ++a)
        cross(a, b) = sum_(a, b) / precision_ + rng->normal() / std::sqrt(precision_);
    }
    cross = crossprod(root_, product(cross, root_));
    for (Index b = first_; b < cross.cols(); ++b) {
      for (Index a = 0; a < first_; ++a)
        correlation(members_[a], members_[b]) = correlation(members_[b], members_[a]) = cross(a, b);
    }
  }

  // The likelihood with those of `correlation` over that with zeros, over their proposal density.
  // NaN if the matrix is not positive definite.
  double log_weight(const Matrix& correlation) const {
    Matrix joined(root_.rows(), root_.cols());
    gather(correlation, members_, joined);
    joined = whitened(joined);
    const Matrix gaps = (joined - sum_ / precision_).topRightCorner(first_, second_);
    const double log_proposal =
        static_cast<double>(gaps.size()) * (std::log(precision_) / 2 - kLogRootTwoPi) -
        precision_ * gaps.squaredNorm() / 2 -
        static_cast<double>(second_) * sum_log(root_.diagonal().head(first_)) -
        static_cast<double>(first_) * sum_log(root_.diagonal().tail(second_));
    const double log_det = invert_positive_definite(joined);
    return (sum_.trace() - joined.cwiseProduct(sum_).sum() - n_ * log_det) / 2 - log_proposal;
  }

 private:
  Matrix whitened(const Matrix& a) const {
    return crossprod(inverse_root_, product(a, inverse_root_));
  }

  Indices members_;
  Index first_, second_;
  double n_, precision_;
  Matrix root_, inverse_root_, sum_;
};

// The labels that a split may give its second part: the new ones, or else the empty ones.
Indices spare_labels(const Grouping& merged, Index split_groups) {
  Indices spare;
  const bool grows = split_groups > merged.groups;
  for (Index label = grows ? merged.groups : merged.prior->first_free_label(); label < split_groups;
       ++label) {
    if (std::find(merged.labels.begin(), merged.labels.end(), label) == merged.labels.end())
      spare.push_back(label);
  }
  return spare;
}

}  // namespace

// Two random variables found the parts (Jain and Neal 2004): a split if they have one label, and
// otherwise a merge into the first's.
void split_or_merge(Matrix& correlation, const Scatter& scatter, Grouping& grouping,
                    Normalizer& normalizer, Rng& rng) {
  if (grouping.order < 2) return;
  const Indices& labels = grouping.labels;
  const Index i = rng.below(grouping.order);
  const Index j = (i + 1 + rng.below(grouping.order - 1)) % grouping.order;
  const bool splits = labels[i] == labels[j];
  const bool recounts = length(grouping.prior->counts) > 1 && rng.uniform() < 0.5;
  Grouping proposed = grouping;
  if (recounts) proposed.groups = neighbouring_count(grouping, splits ? 1 : -1);
  if (proposed.groups == 0 || std::min(labels[i], labels[j]) < grouping.prior->first_free_label())
    return;

  Indices others;
  for (Index k = 0; k < grouping.order; ++k) {
    if (labels[k] != labels[i] && labels[k] != labels[j]) continue;
    proposed.labels[k] = labels[i];
    if (k != i && k != j) others.push_back(k);
  }
  const Indices spare =
      splits ? spare_labels(grouping, proposed.groups) : spare_labels(proposed, grouping.groups);
  if (spare.empty() || !holds_labels(proposed)) return;
  const Index label = splits ? spare[rng.below(length(spare))] : labels[j];
  if (std::find(spare.begin(), spare.end(), label) == spare.end()) return;

  shuffle(others, rng);
  Parts parts{Indices{i}, Indices{j}};
  const double log_split = allocate(others, scatter, labels, parts, splits ? &rng : nullptr) -
                           std::log(static_cast<double>(spare.size()));
  for (const Index k : parts[1]) proposed.labels[k] = splits ? label : labels[i];
  const CrossBlock cross(parts, correlation, scatter);
  Matrix moved = correlation;
  cross.set(moved, splits ? nullptr : &rng);

  const double merging = cross.log_weight(splits ? correlation : moved) + log_split;
  if (std::isnan(merging)) return;
  const double gain = (splits ? -merging : merging) + grouping_log_weight(moved, proposed, &rng) -
                      grouping_log_weight(correlation, grouping, nullptr);
  if (gain + rng.exponential() > 0 && normalizer.adopt(grouping, proposed, rng))
    correlation = moved;
}

void change_empty_groups(const Matrix& correlation, Grouping& grouping, Normalizer& normalizer,
                         Rng& rng) {
  Grouping proposed = grouping;
  proposed.groups = neighbouring_count(grouping, rng.uniform() < 0.5 ? 1 : -1);
  if (!holds_labels(proposed)) return;
  const double gain = grouping_log_weight(correlation, proposed, &rng) -
                      grouping_log_weight(correlation, grouping, nullptr);
  if (gain + rng.exponential() > 0) normalizer.adopt(grouping, proposed, rng);
}

}  // namespace corbayes
