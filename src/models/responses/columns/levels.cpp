// Binary and ordinal columns; see responses/cutpoints.h.
#include <algorithm>
#include <cmath>
#include <limits>

#include "models/responses/columns/boundary_moves.h"
#include "models/responses/cutpoints.h"

namespace corbayes {
namespace {

constexpr double kInfinity = std::numeric_limits<double>::infinity();

// Sums over the cells of a level, each cell's term multiplied by its precision. A cell's height is
// its latent value less the level's base.
struct LevelSums {
  double precision = 0;
  double heights = 0, centres = 0, squared_heights = 0, products = 0;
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

void start_levels(const ColumnSpec& spec, const Vector& cutpoints, std::vector<ColumnPart>& parts,
                  Rng& rng) {
  for (Index g = 0; g < length(parts); ++g) {
    parts[g].latent =
        starting_latent_values(spec.margin(spec.first + g).y, cutpoints, parts[g].centre, rng);
  }
}

// With two levels the limits never move, so the cells need no sorting.
class BinaryColumn final : public LatentColumn {
 public:
  explicit BinaryColumn(const ColumnSpec& spec) : spec_(spec), kernels_(spec.tables.kernels) {
    for (Index g = spec.first; g < spec.end; ++g) {
      const Vector& y = spec.margin(g).y;
      lower_.push_back(y);
      upper_.push_back(y);
      find_level_limits(y, level_boundaries(parameters), lower_.back(), upper_.back());
    }
  }

  int cycles() const override { return binary_cycles(spec_.tables); }
  double cell_cost() const override { return 0.005; }

  void start(std::vector<ColumnPart>& parts, Rng& rng) override {
    start_levels(spec_, parameters, parts, rng);
  }

  void update(std::vector<ColumnPart>& parts, Rng& rng) override {
    for (Index g = 0; g < length(parts); ++g) {
      kernels_.slice_truncated(
          {parts[g].centre.data(), parts[g].sd, lower_[g].data(), upper_[g].data()},
          lower_[g].size(), rng.bits(), parts[g].latent.data());
    }
  }

  double find_cell_limits(Index part, VectorRef lower, VectorRef upper) override {
    lower = lower_[part];
    upper = upper_[part];
    return kBinaryOverrelaxation;
  }

 private:
  ColumnSpec spec_;
  const Kernels& kernels_;
  std::vector<Vector> lower_, upper_;  // The limits of each group's cells.
};

class OrdinalColumn final : public LatentColumn {
 public:
  OrdinalColumn(const ColumnSpec& spec, Index levels)
      : spec_(spec), kernels_(spec.tables.kernels), moves_(spec), count_(levels) {
    family = "cutpoint";
    prior_precision = spec.margin(spec.first)["precision"];
    for (Index g = spec.first; g < spec.end; ++g) cells_.emplace_back(spec.margin(g).y, count_);
  }

  int cycles() const override { return spec_.tables.are_overrelaxed ? 1 : 6; }
  double cell_cost() const override { return 0.01; }

  void start(std::vector<ColumnPart>& parts, Rng& rng) override {
    parameters = starting_cutpoints(count_, rng);
    start_levels(spec_, parameters, parts, rng);
  }

  void update(std::vector<ColumnPart>& parts, Rng& rng) override {
    find_limits();
    for (Index g = 0; g < length(parts); ++g) draw_cells(cells_[g], parts[g], rng);
    sums_.assign(count_, {});
    for (Index g = 0; g < length(parts); ++g) add_sums(cells_[g], parts[g].sd);
    const LevelChanges changes = draw_cutpoints(rng);
    for (Index g = 0; g < length(parts); ++g) {
      SortedCells& cells = cells_[g];
      for (Index k = 1; k <= count_; ++k)
        cells.of(cells.latent, k).array() =
            changes.shift(k) + changes.stretch(k) * cells.of(cells.latent, k).array();
      const double* sorted = cells.latent.data();
      double* const latent = parts[g].latent.data();
      for (const Index i : cells.rows) latent[i] = *sorted++;
    }
  }

  double find_cell_limits(Index part, VectorRef lower, VectorRef upper) override {
    find_limits();
    const SortedCells& cells = cells_[part];
    for (Index k = 0; k <= count_; ++k) {
      for (Index a = cells.starts[k]; a < cells.starts[k + 1]; ++a) {
        lower(cells.rows[a]) = floors_(k);
        upper(cells.rows[a]) = ceilings_(k);
      }
    }
    return kOrdinalOverrelaxation;
  }

 private:
  // The last code is that of missing cells.
  void find_limits() {
    floors_ = level_boundaries(parameters);
    ceilings_ = floors_;
    ceilings_.head(count_) = floors_.tail(count_);
    floors_(count_) = -kInfinity;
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
    for (Index k = 0; k < count_; ++k) {
      const auto heights = cells.of(cells.latent, k).array() - bases_(k);
      const auto centres = cells.of(cells.centre, k).array();
      sums_[k].precision += precision * static_cast<double>(heights.size());
      sums_[k].heights += precision * heights.sum();
      sums_[k].centres += precision * centres.sum();
      sums_[k].squared_heights += precision * heights.square().sum();
      sums_[k].products += precision * (heights * centres).sum();
    }
  }

  // The cells' normal density is exp(b't - t'A t / 2) in the boundaries t, with a tridiagonal A.
  LevelChanges draw_cutpoints(Rng& rng) {
    Vector diagonal = Vector::Zero(count_ + 1);
    Vector beside = Vector::Zero(count_ + 1);  // Between boundaries k and k + 1.
    Vector linear = Vector::Zero(count_ + 1);
    for (Index k = 1; k < count_; ++k) {
      const LevelSums& sums = sums_[k];
      const double inverse_width = 1 / (ceilings_(k) - floors_(k));
      const double places = sums.heights * inverse_width;
      const double squares = sums.squared_heights * inverse_width * inverse_width;
      const double products = sums.products * inverse_width;
      diagonal(k) += sums.precision - 2 * places + squares;
      diagonal(k + 1) += squares;
      beside(k) = places - squares;
      linear(k) += sums.centres - (k + 1 < count_ ? products : sums.heights);
      linear(k + 1) += products;
    }
    diagonal(1) += sums_[0].precision;
    linear(1) += sums_[0].centres - sums_[0].heights;
    const auto cell_law = [&](Index k, const Vector& steps, KnotWarp& warp) {
      const auto t = [&](Index l) { return bases_(l) + steps(l); };
      warp.gradient =
          beside(k - 1) * t(k - 1) + diagonal(k) * t(k) + beside(k) * t(k + 1) - linear(k);
      warp.curvature = diagonal(k);
    };
    return moves_.draw(cell_law, parameters, rng);
  }

  ColumnSpec spec_;
  const Kernels& kernels_;
  BoundaryMoves moves_;
  Index count_;
  std::vector<SortedCells> cells_;    // Of each group.
  Vector floors_, ceilings_, bases_;  // Of each level.
  Vector lower_, upper_;              // Of each cell.
  std::vector<LevelSums> sums_;
};

}  // namespace

std::unique_ptr<LatentColumn> ordinal_column(const ColumnSpec& spec) {
  const Index levels = level_count(spec.margin(spec.first));
  for (Index g = spec.first; g < spec.end; ++g) {
    if (level_count(spec.margin(g)) != levels)
      throw std::invalid_argument("the groups' margins differ");
  }
  if (spec.tables.dependence != nullptr) return ordinal_column_in_series(spec);
  if (levels == 2) return std::make_unique<BinaryColumn>(spec);
  return std::make_unique<OrdinalColumn>(spec, levels);
}

}  // namespace corbayes
