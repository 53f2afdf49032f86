// A binary or ordinal column whose rows depend on each other. Given the other columns, its latent
// values have a banded precision, so cells that are further apart than the band are independent.
#include <cmath>
#include <vector>

#include "models/responses/columns/boundary_moves.h"
#include "models/responses/cutpoints.h"

namespace corbayes {
namespace {

class LevelsInSeries final : public LatentColumn {
 public:
  explicit LevelsInSeries(const ColumnSpec& spec)
      : spec_(spec), count_(level_count(spec.margin(0))), moves_(spec) {
    family = "cutpoint";
    prior_precision = spec.margin(0)["precision"];
    needs_independent_cells = false;
    const Vector& y = spec.margin(0).y;
    for (Index i = 0; i < y.size(); ++i)
      levels_.push_back(std::isnan(y(i)) ? count_ : static_cast<Index>(y(i)));
  }

  int cycles() const override { return 6; }
  double cell_cost() const override { return 0.012; }

  void start(std::vector<ColumnPart>& parts, Rng& rng) override {
    parameters = starting_cutpoints(count_, rng);
    parts[0].latent = starting_latent_values(spec_.margin(0).y, parameters, parts[0].centre, rng);
  }

  void update(std::vector<ColumnPart>& /*parts*/, Rng& rng) override {
    BandedLaw& law = spec_.tables.dependence->column_law(spec_.j);
    floors_ = ceilings_ = level_boundaries(parameters);
    ceilings_.head(count_) = floors_.tail(count_);
    floors_(count_) = floors_(0);
    for (Index first = 0; first <= law.bandwidth(); ++first) draw_cells(law, first, rng);
    // The cutpoints are seldom the slowest of the parameters.
    if (count_ > 2 && rng.uniform() < 0.5) draw_cutpoints(law, rng);
  }

 private:
  // Those from row `first` on that are just further apart than the band.
  void draw_cells(BandedLaw& law, Index first, Rng& rng) {
    const Index apart = law.bandwidth() + 1;
    const Index count = (length(levels_) - first + apart - 1) / apart;
    const auto own = [&](auto& values) {
      return Eigen::Map<Vector, 0, Eigen::InnerStride<>>(values.data() + first, count,
                                                         Eigen::InnerStride<>(apart));
    };
    auto cells = spec_.tables[0].latent.col(spec_.j);
    for (Vector* work : {&centres_, &variances_, &lower_, &upper_, &values_})
      work->resize(length(levels_));
    values_.head(count) = own(cells);
    centres_.head(count) = own(law.gradient);
    variances_.head(count) = own(law.band);
    variances_.head(count) = variances_.head(count).cwiseInverse();
    centres_.head(count) =
        values_.head(count) + centres_.head(count).cwiseProduct(variances_.head(count));
    for (Index a = 0; a < count; ++a) {
      lower_(a) = floors_(levels_[first + a * apart]);
      upper_(a) = ceilings_(levels_[first + a * apart]);
    }
    spec_.tables.kernels.slice_truncated(
        {centres_.data(), 1, lower_.data(), upper_.data(), variances_.data()}, count, rng.bits(),
        values_.data());
    steps_.setZero(length(levels_));
    own(steps_) = values_.head(count) - own(cells);
    own(cells) = values_.head(count);
    law.follow_steps(steps_);
  }

  // A cell of level k moves by 1 - r times the step of boundary k, and r times that of the next.
  // With those weights as W, the steps have the gradient W'g and the information W'Q W.
  void draw_cutpoints(const BandedLaw& law, Rng& rng) {
    const Index rows = length(levels_);
    const Vector slopes = (ceilings_ - floors_).cwiseInverse();
    Vector offsets = -floors_.cwiseMax(0).cwiseProduct(slopes);
    offsets(0) = 1;
    double* const cells = &spec_.tables[0].latent(0, spec_.j);
    weights_.resize(2, rows);
    Eigen::Matrix2Xd pulls = Eigen::Matrix2Xd::Zero(2, count_ + 1);
    for (Index row = 0; row < rows; ++row) {
      const Index k = levels_[row];
      const double place = offsets(k) + slopes(k) * cells[row];
      const Eigen::Vector2d weights(1 - place, place);
      weights_.col(row) = weights;
      pulls.col(k) += law.gradient(row) * weights;
    }
    Vector gradient = pulls.row(0);
    gradient.tail(count_) += pulls.row(1).head(count_);
    Matrix information = sum_over_pairs(law, 0);
    for (Index m = 1; m <= law.bandwidth(); ++m) {
      const Matrix pairs = sum_over_pairs(law, m);
      information += pairs + pairs.transpose();
    }
    const auto cell_law = [&](Index k, const Vector& steps, KnotWarp& warp) {
      warp.gradient = information.col(k).head(steps.size()).dot(steps) - gradient(k);
      warp.curvature = information(k, k);
    };
    const LevelChanges changes = moves_.draw(cell_law, parameters, rng);
    for (Index row = 0; row < rows; ++row)
      cells[row] = changes.shift(levels_[row]) + changes.stretch(levels_[row]) * cells[row];
  }

  // The part of W'Q W from the pairs of cells that are m rows apart, the earlier one on the left.
  Matrix sum_over_pairs(const BandedLaw& law, Index m) const {
    const Index classes = count_ + 1;
    std::vector<Eigen::Matrix2d> by_levels(classes * classes, Eigen::Matrix2d::Zero());
    const double* const entries = &law.band(0, m);
    for (Index row = 0; row + m < length(levels_); ++row) {
      by_levels[levels_[row] + classes * levels_[row + m]].noalias() +=
          (entries[row] * weights_.col(row)) * weights_.col(row + m).transpose();
    }
    Matrix total = Matrix::Zero(classes + 1, classes + 1);
    for (Index k = 0; k < length(by_levels); ++k)
      total.block<2, 2>(k % classes, k / classes) += by_levels[k];
    return total;
  }

  ColumnSpec spec_;
  Index count_;
  BoundaryMoves moves_;
  Indices levels_;            // Of each row. The last level is that of missing cells.
  Vector floors_, ceilings_;  // Of each level.
  Vector centres_, variances_, lower_, upper_, values_, steps_;
  Eigen::Matrix2Xd weights_;  // Of each cell, on the boundaries below and above it.
};

}  // namespace

std::unique_ptr<LatentColumn> ordinal_column_in_series(const ColumnSpec& spec) {
  return std::make_unique<LevelsInSeries>(spec);
}

}  // namespace corbayes
