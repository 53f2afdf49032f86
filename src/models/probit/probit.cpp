#include "models/probit/probit.h"

#include <cmath>
#include <utility>
#include <vector>

#include "models/probit/latent_levels.h"

namespace corbayes {
namespace {

// Levels reveal so little that one cycle barely moves the correlations.
constexpr int kLevelCycles = 12;

class ObservedLevels final : public Observation {
 public:
  ObservedLevels(std::vector<Levels> levels, double cutpoint_precision, RowsInGroups& groups,
                 Rng& rng)
      : levels_(std::move(levels)),
        cutpoint_precision_(cutpoint_precision),
        cutpoints_(groups.owners()) {
    for (Index owner = 0; owner < groups.owners(); ++owner) start_cutpoints(owner, rng);
    for (Index g = 0; g < groups.size(); ++g) {
      owners_.push_back(groups.owner(g));
      latent_.emplace_back(groups[g].y).bound(levels_[g], cutpoints_[owners_[g]]);
      groups[g].table = latent_[g].start(groups[g].regression.mean(), rng);
    }
  }

  void update(RowsInGroups& groups, const GroupMatrices& matrices, Rng& rng) override {
    for (Index g = 0; g < groups.size(); ++g)
      latent_[g].draw_cells(groups[g].regression.mean(), matrices.of(g).precision(),
                            groups[g].table, rng);
    for (Index owner = 0; owner < groups.owners(); ++owner) {
      for (Index j = 0; j < set_count(); ++j) {
        for (Index k = 2; k < levels_[owner].counts[j]; ++k)
          warp_cutpoint(owner, j, k, groups, matrices, rng);
      }
      bound(owner);
    }
    for (Index g = 0; g < groups.size(); ++g)
      latent_[g].shift_rows(rng.below(length(levels_[0].counts)), matrices.of(g).precision(),
                            groups[g].table, rng);
  }

  int cycles() const override { return kLevelCycles; }

  void add_anchors(Index owner, std::vector<Anchor>& anchors) const override {
    for (Index j = 0, place = 0; j < set_count(); ++j) {
      for (Index k = 2; k < levels_[owner].counts[j]; ++k)
        anchors.push_back({j, cutpoints_[owner](place++) * std::sqrt(cutpoint_precision_)});
    }
  }

  void stretch(Index owner, const Vector& factors) override {
    for (Index j = 0; j < set_count(); ++j) own_cutpoints(owner, j) *= factors(j);
    bound(owner);
  }

  void record(Index owner, Trace& trace) const override {
    trace.append("cutpoint", cutpoints_[owner]);
  }

  void visit(Archive& archive) override {
    for (Index owner = 0; owner < length(cutpoints_); ++owner) {
      archive.for_group(owner, length(cutpoints_),
                        [&] { archive.field("cutpoint", cutpoints_[owner]); });
      bound(owner);
    }
  }

 private:
  Index set_count() const { return levels_[0].shared ? 1 : length(levels_[0].counts); }
  VectorRef own_cutpoints(Index owner, Index j) {
    return cutpoints_[owner].segment(levels_[owner].first_cutpoint(j),
                                     levels_[owner].counts[j] - 2);
  }

  void start_cutpoints(Index owner, Rng& rng) {
    cutpoints_[owner].resize(levels_[owner].cutpoint_count());
    for (Index j = 0; j < set_count(); ++j) {
      const double spacing =
          (2 + 2 * rng.uniform()) / static_cast<double>(levels_[owner].counts[j]);
      for (Index k = 0; k < levels_[owner].counts[j] - 2; ++k)
        own_cutpoints(owner, j)(k) = spacing * static_cast<double>(k + 1);
    }
  }

  void bound(Index owner) {
    if (cutpoints_[owner].size() == 0) return;
    for (Index g = 0; g < length(latent_); ++g) {
      if (owners_[g] == owner) latent_[g].bound(levels_[g], cutpoints_[owner]);
    }
  }

  // Moves boundary k of variable j, or of all if they share it, with the cells on either side.
  void warp_cutpoint(Index owner, Index j, Index k, RowsInGroups& groups,
                     const GroupMatrices& matrices, Rng& rng) {
    const Vector all = levels_[owner].boundaries(cutpoints_[owner], j);
    KnotWarp warp{{all(k) - all(k - 1), 0},
                  {all(k + 1) - all(k), 0},
                  cutpoint_precision_ * all(k),
                  cutpoint_precision_};
    const Index width = levels_[0].shared ? length(levels_[0].counts) : 1;
    for (Index g = 0; g < groups.size(); ++g) {
      if (owners_[g] == owner)
        latent_[g].join_warp(j, width, k, all(k), matrices.of(g).precision(), groups[g].table,
                             warp);
    }
    const double displacement = warp.draw(rng);
    own_cutpoints(owner, j)(k - 2) += displacement;
    for (Index g = 0; g < groups.size(); ++g) {
      if (owners_[g] == owner) latent_[g].follow_warp(j, displacement, groups[g].table);
    }
  }

  std::vector<Levels> levels_;  // Of each group.
  double cutpoint_precision_;
  std::vector<Vector> cutpoints_;  // Of each owner.
  Indices owners_;                 // Of each group.
  std::vector<LatentLevels> latent_;
};

}  // namespace

ObservationFactory observe_levels(const std::vector<Levels>& levels, double cutpoint_precision) {
  return [levels, cutpoint_precision](RowsInGroups& groups, Rng& rng) {
    return std::make_unique<ObservedLevels>(levels, cutpoint_precision, groups, rng);
  };
}

}  // namespace corbayes
