// Level k, counted from zero, lies between boundaries k and k + 1. Boundary 1 is zero, and the
// later ones are the parameters.
#include <algorithm>
#include <cmath>
#include <limits>

#include "math/truncated_normal.h"
#include "models/copula/columns/column.h"
#include "models/shared/knot_warp.h"

namespace corbayes {
namespace {

constexpr double kInfinity = std::numeric_limits<double>::infinity();
constexpr int kCutpointSweeps = 2;

// Over the cells of a level, with g a cell's height above the level's base and c its centre.
struct LevelSums {
  double count = 0;
  double precision = 0;                             // The sum of each cell's.
  Eigen::Array4d moments = Eigen::Array4d::Zero();  // Of g, c, g^2 and g c, times that precision.
};

// One group's cells in the order of their levels, so that each level's are side by side. The
// missing cells come last.
struct SortedCells {
  SortedCells(const Vector& y, Index levels) : starts(1, 0), latent(y.size()), centre(y.size()) {
    for (Index k = 0; k <= levels; ++k) {
      for (Index i = 0; i < y.size(); ++i) {
        if (k == (std::isnan(y(i)) ? levels : static_cast<Index>(y(i)))) rows.push_back(i);
      }
      starts.push_back(length(rows));
    }
  }

  auto of(Vector& values, Index k) const {
    return values.segment(starts[k], starts[k + 1] - starts[k]);
  }

  Indices rows, starts;
  Vector latent, centre;
};

// With two levels the limits never move, so the cells need no sorting.
class BinaryColumn final : public LatentColumn {
 public:
  explicit BinaryColumn(const ColumnSpec& spec) : kernels_(*spec.kernels) {
    for (const Vector& y : spec.y) {
      lower_.emplace_back((y.array() == 1).select(0, Vector::Constant(y.size(), -kInfinity)));
      upper_.emplace_back((y.array() == 0).select(0, Vector::Constant(y.size(), kInfinity)));
    }
  }

  int cycles() const override { return 12; }

  void start(std::vector<ColumnPart>& parts, Rng& rng) override {
    for (Index g = 0; g < length(parts); ++g) {
      for (Index i = 0; i < lower_[g].size(); ++i) {
        const double centre = parts[g].centre(i);
        parts[g].latent(i) =
            centre + truncated_normal(lower_[g](i) - centre, upper_[g](i) - centre, rng);
      }
    }
  }

  void update(std::vector<ColumnPart>& parts, Rng& rng) override {
    for (Index g = 0; g < length(parts); ++g) {
      kernels_.slice_truncated(
          {parts[g].centre.data(), parts[g].sd, lower_[g].data(), upper_[g].data()},
          lower_[g].size(), rng.bits(), parts[g].latent.data());
    }
  }

 private:
  const Kernels& kernels_;
  std::vector<Vector> lower_, upper_;  // The limits of each group's cells.
};

class LevelColumn final : public LatentColumn {
 public:
  explicit LevelColumn(const ColumnSpec& spec)
      : kernels_(*spec.kernels),
        count_(spec.levels),
        precision_(spec.precision),
        floors_(count_ + 1),
        ceilings_(count_ + 1),
        bases_(count_ + 1) {
    family = "cutpoint";
    parameters.resize(count_ - 2);
    for (const Vector& y : spec.y) cells_.emplace_back(y, count_);
  }

  int cycles() const override { return 6; }

  void start(std::vector<ColumnPart>& parts, Rng& rng) override {
    const double spacing = (2 + 2 * rng.uniform()) / static_cast<double>(count_);
    for (Index k = 0; k < parameters.size(); ++k)
      parameters(k) = spacing * static_cast<double>(k + 1);
    find_limits();
    for (Index g = 0; g < length(parts); ++g) {
      find_intervals(cells_[g]);
      for (Index a = 0; a < lower_.size(); ++a) {
        const Index i = cells_[g].rows[a];
        const double centre = parts[g].centre(i);
        parts[g].latent(i) = centre + truncated_normal(lower_(a) - centre, upper_(a) - centre, rng);
      }
    }
  }

  void update(std::vector<ColumnPart>& parts, Rng& rng) override {
    find_limits();
    for (Index g = 0; g < length(parts); ++g) draw_cells(cells_[g], parts[g], rng);
    Vector stretch = Vector::Ones(count_ + 1);
    sums_.assign(count_, {});
    for (Index g = 0; g < length(parts); ++g) add_sums(cells_[g], parts[g].sd);
    const Vector old_bases = bases_;
    const Vector old_widths = ceilings_ - floors_;
    draw_cutpoints(rng);
    find_limits();
    for (Index k = 1; k + 1 < count_; ++k) stretch(k) = (ceilings_(k) - floors_(k)) / old_widths(k);
    const Vector shift = bases_ - stretch.cwiseProduct(old_bases);
    for (Index g = 0; g < length(parts); ++g) {
      SortedCells& cells = cells_[g];
      for (Index k = 1; k < count_; ++k)
        cells.of(cells.latent, k).array() =
            shift(k) + stretch(k) * cells.of(cells.latent, k).array();
      const double* sorted = cells.latent.data();
      double* const latent = parts[g].latent.data();
      for (const Index i : cells.rows) latent[i] = *sorted++;
    }
  }

 private:
  // The last code is that of missing cells.
  void find_limits() {
    floors_(0) = floors_(count_) = -kInfinity;
    floors_(1) = 0;
    floors_.segment(2, count_ - 2) = parameters;
    ceilings_.head(count_ - 1) = floors_.segment(1, count_ - 1);
    ceilings_.tail(2).setConstant(kInfinity);
    bases_ = floors_.cwiseMax(0);
  }

  void find_intervals(const SortedCells& cells) {
    lower_.resize(length(cells.rows));
    upper_.resize(length(cells.rows));
    for (Index k = 0; k <= count_; ++k) {
      cells.of(lower_, k).setConstant(floors_(k));
      cells.of(upper_, k).setConstant(ceilings_(k));
    }
  }

  void draw_cells(SortedCells& cells, const ColumnPart& part, Rng& rng) {
    find_intervals(cells);
    double* latent = cells.latent.data();
    double* centre = cells.centre.data();
    for (const Index i : cells.rows) {
      *latent++ = part.latent(i);
      *centre++ = part.centre(i);
    }
    kernels_.slice_truncated({cells.centre.data(), part.sd, lower_.data(), upper_.data()},
                             length(cells.rows), rng.bits(), cells.latent.data());
  }

  void add_sums(SortedCells& cells, double sd) {
    const double precision = 1 / (sd * sd);
    for (Index k = 1; k < count_; ++k) {
      const auto heights = cells.of(cells.latent, k).array() - bases_(k);
      const auto centres = cells.of(cells.centre, k).array();
      sums_[k].count += static_cast<double>(heights.size());
      sums_[k].precision += precision * static_cast<double>(heights.size());
      sums_[k].moments +=
          precision * Eigen::Array4d(heights.sum(), centres.sum(), heights.square().sum(),
                                     (heights * centres).sum());
    }
  }

  // Each cell keeps its relative place r in its level, so it is (1 - r) t_k + r t_(k+1), or in the
  // top level its height above t_k. The normal density is then exp(b't - t'A t / 2) in the
  // boundaries t, with a tridiagonal A, and no move needs the cells themselves.
  void draw_cutpoints(Rng& rng) {
    Vector diagonal = Vector::Constant(count_ + 1, precision_);
    Vector beside = Vector::Zero(count_ + 1);  // Between boundaries k and k + 1.
    Vector linear = Vector::Zero(count_ + 1);
    for (Index k = 1; k < count_; ++k) {
      const LevelSums& sums = sums_[k];
      const double inverse_width = 1 / (ceilings_(k) - floors_(k));
      const double places = sums.moments(0) * inverse_width;
      const double squares = sums.moments(2) * inverse_width * inverse_width;
      const double products = sums.moments(3) * inverse_width;
      diagonal(k) += sums.precision - 2 * places + squares;
      diagonal(k + 1) += squares;
      beside(k) = places - squares;
      linear(k) += sums.moments(1) - (k + 1 < count_ ? products : sums.moments(0));
      linear(k + 1) += products;
    }
    Vector t = bases_;
    for (int sweep = 0; sweep < kCutpointSweeps; ++sweep) {
      for (Index k = 2; k < count_; ++k) {
        const KnotWarp warp{
            {t(k) - t(k - 1), sums_[k - 1].count},
            {k + 1 < count_ ? t(k + 1) - t(k) : kInfinity, sums_[k].count},
            beside(k - 1) * t(k - 1) + diagonal(k) * t(k) + beside(k) * t(k + 1) - linear(k),
            diagonal(k)};
        t(k) += warp.draw(rng);
      }
    }
    parameters = t.segment(2, count_ - 2);
    if (!parameters.allFinite()) throw SingularMatrix();
  }

  const Kernels& kernels_;
  Index count_;
  double precision_;
  std::vector<SortedCells> cells_;    // Of each group.
  Vector floors_, ceilings_, bases_;  // Of each level.
  Vector lower_, upper_;              // Of each cell.
  std::vector<LevelSums> sums_;
};

}  // namespace

std::unique_ptr<LatentColumn> level_column(const ColumnSpec& spec) {
  if (spec.levels == 2) return std::make_unique<BinaryColumn>(spec);
  return std::make_unique<LevelColumn>(spec);
}

}  // namespace corbayes
