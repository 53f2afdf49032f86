// A column of normal scores of which only the order is known: the extended rank likelihood of Hoff
// (2007). Cells with a lower level have lower scores, and those that are tied have no order.
#include <algorithm>
#include <cmath>
#include <limits>
#include <stdexcept>

#include "math/special.h"
#include "models/responses/columns/column.h"
#include "models/responses/knot_warp.h"

namespace corbayes {
namespace {

class RankedColumn {
 public:
  // `levels` holds any numbers, and NaN.
  explicit RankedColumn(ConstVectorRef levels);

  void start(VectorRef scores, Rng& rng);
  // A transition of `scores`, which are independent normals but for their order.
  void update(const Vector& centre, double sd, VectorRef scores, Rng& rng);
  // Few levels need only one round of warps.
  bool has_few_levels() const { return level_count() <= 8; }

 private:
  Index level_count() const { return length(starts_) - 1; }
  auto level(Index k) { return values_.segment(starts_[k], starts_[k + 1] - starts_[k]); }
  void update_cells(double sd, Rng& rng);
  void shift_and_stretch(double sd, Rng& rng);
  void warp(Index knot_count, double sd, Rng& rng);

  Indices rows_, missing_;  // The observed rows by rising level, and the others.
  Indices starts_;          // Where each level begins in that order, and where the last ends.
  Vector values_, centres_, weights_, lower_, upper_;  // In that order.
  Indices knots_;
};

RankedColumn::RankedColumn(ConstVectorRef levels) {
  for (Index i = 0; i < levels.size(); ++i) (std::isnan(levels(i)) ? missing_ : rows_).push_back(i);
  std::stable_sort(rows_.begin(), rows_.end(),
                   [&](Index a, Index b) { return levels(a) < levels(b); });
  for (Index a = 0; a < length(rows_); ++a) {
    if (a == 0 || levels(rows_[a]) != levels(rows_[a - 1])) starts_.push_back(a);
  }
  if (rows_.empty()) throw std::invalid_argument("a rank margin has no observed value");
  starts_.push_back(length(rows_));
  values_ = centres_ = weights_ = Vector::Zero(length(rows_));
}

// Each level has its share of the normal distribution.
void RankedColumn::start(VectorRef scores, Rng& rng) {
  rng.fill_normal(scores);
  for (Index k = 0; k < level_count(); ++k) {
    for (Index a = starts_[k]; a < starts_[k + 1]; ++a) {
      const double place = static_cast<double>(starts_[k]) +
                           rng.uniform() * static_cast<double>(starts_[k + 1] - starts_[k]);
      scores(rows_[a]) = normal_quantile((place + 0.5) / static_cast<double>(length(rows_) + 1));
    }
  }
}

// Among many levels a cell has no room, and the shape of the whole column must move instead. The
// coarse warps matter most to the correlations; a finer one of random size does the rest.
void RankedColumn::update(const Vector& centre, double sd, VectorRef scores, Rng& rng) {
  for (Index a = 0; a < length(rows_); ++a) {
    values_(a) = scores(rows_[a]);
    centres_(a) = centre(rows_[a]);
  }
  update_cells(sd, rng);
  shift_and_stretch(sd, rng);
  if (!has_few_levels()) warp(4, sd, rng);
  warp(16, sd, rng);
  if (level_count() > 64)
    warp(static_cast<Index>(16 * std::pow(static_cast<double>(level_count()) / 64, rng.uniform())),
         sd, rng);
  for (Index a = 0; a < length(rows_); ++a) scores(rows_[a]) = values_(a);
  for (const Index i : missing_) scores(i) = centre(i) + sd * rng.normal();
}

// Given the levels on either side, a level's cells are independent. So the even levels move at once
// while the odd ones are held, and then the reverse.
void RankedColumn::update_cells(double sd, Rng& rng) {
  for (Index parity = 0; parity < 2; ++parity) {
    lower_ = upper_ = values_;
    for (Index k = parity; k < level_count(); k += 2) {
      const double lower =
          k > 0 ? level(k - 1).maxCoeff() : -std::numeric_limits<double>::infinity();
      const double upper = k + 1 < level_count() ? std::max(lower, level(k + 1).minCoeff())
                                                 : std::numeric_limits<double>::infinity();
      lower_.segment(starts_[k], level(k).size()).setConstant(lower);
      upper_.segment(starts_[k], level(k).size()).setConstant(upper);
    }
    loaded_kernels.slice_truncated({centres_.data(), sd, lower_.data(), upper_.data()},
                                   values_.size(), rng.bits(), values_.data());
  }
}

void RankedColumn::shift_and_stretch(double sd, Rng& rng) {
  const auto count = static_cast<double>(values_.size());
  const double shift = (centres_ - values_).mean() + sd * rng.normal() / std::sqrt(count);
  values_.array() += shift;
  const double squares = values_.squaredNorm() / (2 * sd * sd);
  const double cross = values_.dot(centres_) / (sd * sd);
  const auto log_density = [&](double log_factor) {
    const double factor = std::exp(log_factor);
    return count * log_factor + factor * (cross - squares * factor);
  };
  values_ *= std::exp(slice_step(0, 2 * sd / std::sqrt(count), log_density, rng));
}

// A knot is the highest score of a level, which no warp changes to another cell. It has no power in
// the Jacobian, and nor has the next knot.
void RankedColumn::warp(Index knot_count, double sd, Rng& rng) {
  knots_.clear();
  const double spacing = static_cast<double>(values_.size()) / static_cast<double>(knot_count);
  const double offset = rng.uniform();
  for (Index a = 0; a < knot_count; ++a) {
    const auto place = std::min(static_cast<Index>((static_cast<double>(a) + offset) * spacing),
                                values_.size() - 1);
    const Index k = std::upper_bound(starts_.begin(), starts_.end(), place) - starts_.begin() - 1;
    if (knots_.empty() || knots_.back() != k) knots_.push_back(k);
  }
  for (Index a = 0; a < length(knots_); ++a) {
    const double knot = level(knots_[a]).maxCoeff();
    const bool has_next = a + 1 < length(knots_);
    const Index first = a > 0 ? starts_[knots_[a - 1] + 1] : 0;
    const Index middle = starts_[knots_[a] + 1];
    const Index end = has_next ? starts_[knots_[a + 1] + 1] : values_.size();
    KnotWarp move;
    if (a > 0)
      move.left = {knot - level(knots_[a - 1]).maxCoeff(), static_cast<double>(middle - first - 1)};
    if (has_next)
      move.right = {level(knots_[a + 1]).maxCoeff() - knot, static_cast<double>(end - middle - 1)};
    if (!(std::min(move.left.width, move.right.width) > 0)) continue;
    auto values = values_.segment(first, end - first);
    auto weights = weights_.segment(first, end - first);
    weights.head(middle - first) =
        1 + (values.head(middle - first).array() - knot) * (1 / move.left.width);
    weights.tail(end - middle) =
        1 - (values.tail(end - middle).array() - knot) * (1 / move.right.width);
    move.gradient = weights.dot(values - centres_.segment(first, end - first)) / (sd * sd);
    move.curvature = weights.squaredNorm() / (sd * sd);
    values += move.draw(rng) * weights;
  }
}

class RankColumn final : public LatentColumn {
 public:
  explicit RankColumn(const ColumnSpec& spec) {
    for (Index g = spec.first; g < spec.end; ++g) ranks_.emplace_back(spec.margin(g).y);
  }

  int cycles() const override { return 2; }
  double cell_cost() const override { return ranks_.front().has_few_levels() ? 0.007 : 0.015; }

  void start(std::vector<ColumnPart>& parts, Rng& rng) override {
    for (Index g = 0; g < length(parts); ++g) ranks_[g].start(parts[g].latent, rng);
  }

  void update(std::vector<ColumnPart>& parts, Rng& rng) override {
    for (Index g = 0; g < length(parts); ++g)
      ranks_[g].update(parts[g].centre, parts[g].sd, parts[g].latent, rng);
  }

 private:
  std::vector<RankedColumn> ranks_;
};

}  // namespace

std::unique_ptr<LatentColumn> rank_column(const ColumnSpec& spec) {
  return std::make_unique<RankColumn>(spec);
}

}  // namespace corbayes
