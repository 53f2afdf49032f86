#include "priors/grouped/normalizer.h"

#include <cmath>

namespace corbayes {
namespace {

constexpr Index kImportanceDraws = 2000;
// A chain that starts with no estimate of its constant has this many moves to find one.
constexpr double kMostStartingMoves = 500;
// About a second of rejections.
constexpr double kMostVariates = 5e7;

}  // namespace

// Every chain has the same importance draws, and so the same target.
Normalizer::Normalizer(Normalization kind, Index order) : kind_(kind) {
  if (kind == Normalization::kShadow) return;
  const Index pairs = order * (order - 1) / 2;
  noise_.resize(pairs, kind == Normalization::kImportance ? kImportanceDraws : 1);
  Rng(0, 0).fill_normal(Eigen::Map<Vector>(noise_.data(), noise_.size()));
  for (Index draw = 1; draw < noise_.cols(); draw += 2) noise_.col(draw) = -noise_.col(draw - 1);
  counted_mean_ = counted_sd_ = mean_ = sd_ = Vector::Constant(pairs, -1);
  root_.resize(order, order);
}

// A Cholesky factorisation that asks for no noise beyond the column at which it fails.
template <typename Noise>
bool Normalizer::is_definite(Noise noise) {
  for (Index j = 0, pair = 0; j < root_.cols(); ++j) {
    double* column = &root_(0, j);
    double rest = 1;
    for (Index i = 0; i < j; ++i, ++pair) {
      const double* earlier = &root_(0, i);
      double entry = mean_(pair) + sd_(pair) * noise(pair);
      for (Index k = 0; k < i; ++k) entry -= earlier[k] * column[k];
      column[i] = entry * earlier[i];
      rest -= column[i] * column[i];
    }
    if (!(rest > 0)) return false;
    column[j] = 1 / std::sqrt(rest);
  }
  return true;
}

bool Normalizer::adopt(Grouping& current, const Grouping& proposed, Rng& rng) {
  if (kind_ == Normalization::kExact && !exchange(current, proposed, rng)) return false;
  if (kind_ == Normalization::kImportance && !passes_by_counts(current, proposed, rng))
    return false;
  current = proposed;
  return true;
}

// The target has no mass where no importance draw is definite, so a chain never goes there.
bool Normalizer::passes_by_counts(const Grouping& from, const Grouping& to, Rng& rng) {
  const double before = definite_count(from);
  if (before == 0) {
    if (++starting_moves_ > kMostStartingMoves) throw InfeasibleNormalizer();
    return true;
  }
  const double after = definite_count(to);
  ++proposals_;
  if (after == 0) ++unestimated_;
  if (after > 0 && rng.uniform() * after <= before) return true;
  tabulate(from);
  counted_mean_ = mean_;
  counted_sd_ = sd_;
  counted_ = before;
  return false;
}

void Normalizer::require_estimate() const {
  if (starting_moves_ > 0 && proposals_ == 0) throw InfeasibleNormalizer();
}

void Normalizer::visit(Archive& archive) {
  if (kind_ != Normalization::kImportance) return;
  archive.field("importance_proposals", proposals_);
  archive.field("importance_unestimated", unestimated_);
  archive.field("importance_starting_moves", starting_moves_);
}

bool Normalizer::relabel(Grouping& current, Index item, Index label, Rng& rng) {
  if (kind_ == Normalization::kShadow || current.labels[item] == label) {
    current.labels[item] = label;
    return true;
  }
  Grouping proposed = current;
  proposed.labels[item] = label;
  return adopt(current, proposed, rng);
}

// The exchange algorithm on the noise. Noise that is definite under `to` is so under both with
// probability P(both) / Z(to), and the reverse move passes with P(both) / Z(from).
bool Normalizer::exchange(const Grouping& from, const Grouping& to, Rng& rng) {
  tabulate(to);
  double drawn = 0;
  const auto fresh = [&](Index pair) {
    ++drawn;
    return noise_(pair) = rng.normal();
  };
  while (!is_definite(fresh)) {
    if (drawn > kMostVariates) throw InfeasibleNormalizer();
  }
  tabulate(from);
  return is_definite([&](Index pair) { return noise_(pair); });
}

double Normalizer::definite_count(const Grouping& grouping) {
  tabulate(grouping);
  if (mean_ == counted_mean_ && sd_ == counted_sd_) return counted_;
  counted_mean_ = mean_;
  counted_sd_ = sd_;
  counted_ = 0;
  for (Index draw = 0; draw < noise_.cols(); ++draw) {
    if (is_definite([&](Index pair) { return noise_(pair, draw); })) ++counted_;
  }
  return counted_;
}

void Normalizer::tabulate(const Grouping& grouping) {
  for_each_pair(grouping.order, [&](Index i, Index j) {
    const Index c = grouping.class_of(i, j);
    mean_(pair_index(i, j)) = c == kZeroClass ? 0 : grouping.mean(c);
    sd_(pair_index(i, j)) = c == kZeroClass ? 0 : std::sqrt(grouping.total_variance(c));
  });
}

}  // namespace corbayes
