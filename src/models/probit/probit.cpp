#include "models/probit/probit.h"

#include <limits>
#include <vector>

#include "models/probit/latent_levels.h"
#include "models/probit/residual_move.h"

namespace corbayes {
namespace {

// Levels reveal so little that one cycle barely moves the correlations.
constexpr int kLevelCycles = 12;
// Of the cycles.
constexpr double kResidualMoveShare = 0.6;

class ObservedLevels final : public Observation {
 public:
  ObservedLevels(Index levels, double cutpoint_precision, RowsInGroups& groups, Rng& rng)
      : cutpoint_precision_(cutpoint_precision), cutpoints_(levels - 2) {
    const double spacing = (2 + 2 * rng.uniform()) / static_cast<double>(levels);
    for (Index k = 0; k < cutpoints_.size(); ++k)
      cutpoints_(k) = spacing * static_cast<double>(k + 1);
    for (Index g = 0; g < groups.size(); ++g) {
      latent_.emplace_back(groups[g].regression.kernels(), groups[g].y).bound(boundaries());
      groups[g].table = latent_[g].start(groups[g].regression.mean(), rng);
    }
  }

  void update(RowsInGroups& groups, const GroupMatrices& matrices, Rng& rng) override {
    for (Index g = 0; g < groups.size(); ++g) {
      const Matrix& mean = groups[g].regression.mean();
      latent_[g].move_rows(mean, matrices.of(g).precision(), groups[g].table, groups.threads, rng);
      if (cutpoints_.size() > 0) latent_[g].begin_warps(mean, groups[g].table);
    }
    for (Index k = 2; k < cutpoints_.size() + 2; ++k) warp_cutpoint(k, groups, matrices, rng);
    bound();
  }

  void move_matrices(RowsInGroups& groups, GroupMatrices& matrices, Rng& rng) override {
    if (rng.uniform() > kResidualMoveShare) return;
    matrices.for_each_sampler(groups.size(), [&](MatrixSampler& sampler, Index first, Index end) {
      std::vector<BoundedTable> tables;
      for (Index g = first; g < end; ++g) {
        if (&matrices.of(g) != &sampler) return;
        tables.push_back(
            {groups[g].table, groups[g].regression.mean(), latent_[g].lower(), latent_[g].upper()});
      }
      move_residual_variance(groups[first].regression.kernels(), sampler,
                             rng.below(groups[first].y.cols()), tables, cutpoints_.size() > 0, rng);
    });
  }

  int cycles() const override { return kLevelCycles; }
  void record(Index /*owner*/, Trace& trace) const override {
    trace.append("cutpoint", cutpoints_);
  }

  void visit(Archive& archive) override {
    archive.field("cutpoint", cutpoints_);
    bound();
  }

 private:
  // Level k, counted from zero, lies between boundaries k and k + 1. Boundary 1 is zero.
  Vector boundaries() const {
    Vector all(cutpoints_.size() + 3);
    all.head(2) << -std::numeric_limits<double>::infinity(), 0;
    all.segment(2, cutpoints_.size()) = cutpoints_;
    all(all.size() - 1) = -all(0);
    return all;
  }

  void bound() {
    if (cutpoints_.size() == 0) return;
    for (LatentLevels& latent : latent_) latent.bound(boundaries());
  }

  // Moves boundary k, with the cells on either side.
  void warp_cutpoint(Index k, RowsInGroups& groups, const GroupMatrices& matrices, Rng& rng) {
    const Vector all = boundaries();
    KnotWarp warp{{all(k) - all(k - 1), 0},
                  {all(k + 1) - all(k), 0},
                  cutpoint_precision_ * all(k),
                  cutpoint_precision_};
    for (Index g = 0; g < groups.size(); ++g)
      latent_[g].join_warp(k, all(k), matrices.of(g).precision(), groups[g].table, warp);
    const double displacement = warp.draw(rng);
    cutpoints_(k - 2) += displacement;
    for (Index g = 0; g < groups.size(); ++g) latent_[g].follow_warp(displacement, groups[g].table);
  }

  double cutpoint_precision_;
  Vector cutpoints_;
  std::vector<LatentLevels> latent_;  // Of each group.
};

}  // namespace

ObservationFactory observe_levels(Index levels, double cutpoint_precision) {
  return [levels, cutpoint_precision](RowsInGroups& groups, Rng& rng) {
    return std::make_unique<ObservedLevels>(levels, cutpoint_precision, groups, rng);
  };
}

}  // namespace corbayes
