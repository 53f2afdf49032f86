#include "priors/hyper_markov/swept_evidence.h"

#include <cmath>
#include <limits>
#include <utility>

namespace corbayes {

SweptEvidence::SweptEvidence(const CliqueLaw& law, const Scatter& scatter, Vector constants,
                             Vector ridge)
    : law_(law),
      n_(scatter.n),
      constants_(std::move(constants)),
      ridge_(std::move(ridge)),
      sum_(Matrix::Zero(padded(ridge_.size()), ridge_.size())),
      block_(sum_.size()) {
  sum_.topRows(sum_.cols()) = n_ * to_correlation(scatter.sum);
  sum_.diagonal() += ridge_;
  swept_ = sum_;
  for (Index q = 1; q < constants_.size(); ++q) {
    const double m = law.wishart_df(q);
    constants_(q) +=
        static_cast<double>(q) * (m * std::log(m / n_) - (n_ + m) * std::log1p(m / n_)) / 2;
  }
}

double SweptEvidence::of_set(const Indices& members) {
  const Index q = length(members);
  Eigen::Map<Matrix> inverse(block_.data(), q, q);
  gather(sum_, members, inverse);
  const double log_det = invert_positive_definite(inverse);
  if (std::isnan(log_det)) return -std::numeric_limits<double>::infinity();
  double kept = 1;
  for (Index a = 0; a < q; ++a) {
    kept *= 1 - ridge_(members[a]) * inverse(a, a);
    inverse(a, 0) = inverse(a, a);
  }
  const double m = law_.wishart_df(q);
  return constants_(q) -
         ((n_ + m) * log_det + m * sum_log(inverse.col(0)) + n_ * std::log(kept)) / 2;
}

void SweptEvidence::restart() {
  if (members_ != 0) swept_ = sum_;
  members_ = 0;
}

// An empty set is always held as M itself, so that no rounding outlasts a restart.
void SweptEvidence::move_to(std::uint64_t members) {
  if (members == members_) return;
  if (__builtin_popcountll(members ^ members_) > __builtin_popcountll(members)) restart();
  for (std::uint64_t rest = members ^ members_; rest != 0; rest &= rest - 1)
    sweep(__builtin_ctzll(rest));
  members_ = members;
}

// The symmetric sweep operator is its own inverse.
void SweptEvidence::sweep(Index k) {
  const double pivot = swept_(k, k);
  column_ = swept_.col(k);
  multiples_ = column_ * (-1 / pivot);
  loaded_kernels.add_outer(as_panel(column_), as_panel(multiples_.head(swept_.cols())),
                           swept_.data(), swept_.rows());
  column_ *= 1 / std::abs(pivot);
  column_(k) = -1 / pivot;
  swept_.col(k) = column_;
  swept_.row(k) = column_.head(swept_.cols());
}

// A vertex's neighbours stay much the same from one of its edges to the next, so a present edge is
// scored with k still among the members, by undoing its sweep on the entries that are needed. The
// terms of the common neighbours alone cancel, since m is linear in q.
double SweptEvidence::of_edge(std::uint64_t common, Index j, Index k, bool present) {
  move_to(present ? common | std::uint64_t{1} << k : common);
  const double undone = present ? -1 / swept_(k, k) : 0;
  const double of_k = present ? undone : 1;
  const double first = swept_(j, j) + undone * swept_(j, k) * swept_(j, k);
  const double second = present ? undone : swept_(k, k);
  const double cross = of_k * swept_(j, k);
  const double det = first * second - cross * cross;
  const double per_first = 1 / first;
  const double per_second = 1 / second;
  const double per_det = 1 / det;

  // These are products over the members of d with both, or with each, over d with neither; and of
  // 1 - F d with both or neither, and with each.
  double with_both = first * second * per_det * per_det;
  double with_each = per_first * per_second;
  double kept_outer = (1 - ridge_(j) * second * per_det) * (1 - ridge_(k) * first * per_det);
  double kept_inner = (1 - ridge_(j) * per_first) * (1 - ridge_(k) * per_second);
  Index q = 0;
  for (std::uint64_t rest = common; rest != 0; rest &= rest - 1, ++q) {
    const Index a = __builtin_ctzll(rest);
    const double link = swept_(a, k);
    const double alone = -swept_(a, a) - undone * link * link;
    const double u = swept_(a, j) + undone * swept_(j, k) * link;
    const double w = of_k * link;
    const double of_first = alone + u * u * per_first;
    const double of_second = alone + w * w * per_second;
    const double of_both = alone + (u * (u * second - 2 * w * cross) + w * w * first) * per_det;
    const double reciprocal = 1 / alone;
    with_both *= of_both * reciprocal;
    with_each *= of_first * of_second * reciprocal * reciprocal;
    kept_outer *= (1 - ridge_(a) * of_both) * (1 - ridge_(a) * alone);
    kept_inner *= (1 - ridge_(a) * of_first) * (1 - ridge_(a) * of_second);
  }
  const double m = law_.wishart_df(q + 1);
  const double explained = det * per_first * per_second;
  return constants_(q + 2) - 2 * constants_(q + 1) + constants_(q) -
         (n_ * std::log(explained * kept_outer / kept_inner) +
          m * std::log(explained * with_both / with_each) + std::log(det * with_both)) /
             2;
}

}  // namespace corbayes
