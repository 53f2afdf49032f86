// The multivariate probit model (Chib and Greenberg 1998), where the variables have one set of
// cutpoints, as repeated measures and binary outcomes do.
#include <stdexcept>
#include <vector>

#include "models/responses/cutpoints.h"
#include "models/responses/residual_move.h"
#include "models/responses/response.h"
#include "models/responses/separation_move.h"

namespace corbayes {
namespace {

// This share of the cycles move a variable's residual variance too.
constexpr double kResidualMoveShare = 0.6;
constexpr int kCyclesPerSeparationMove = 4;

class ProbitRows final : public Response {
 public:
  ProbitRows(Tables& tables, FixedEffects& fixed, Rng& rng)
      : Response(tables), prior_precision_(tables[0].margins[0]["precision"]) {
    const Index levels = level_count(tables[0].margins[0]);
    cutpoints_ = starting_cutpoints(levels, rng);
    for (Index g = 0; g < tables.size(); ++g) {
      Table& table = tables[g];
      for (Index j = 0; j < tables.columns(); ++j) {
        if (level_count(table.margins[j]) != levels)
          throw std::invalid_argument("variables with one set of cutpoints differ in their levels");
        table.latent.col(j) =
            starting_latent_values(table.y.col(j), cutpoints_, table.predictor.col(j), rng);
      }
      latent_.emplace_back(tables.kernels, table).bound(cutpoints_);
      if (levels == 2) add_separation_moves(fixed, g);
    }
  }

  void update(const Cycle& cycle, Rng& rng) override {
    for (Index g = 0; g < tables_.size(); ++g)
      latent_[g].move_rows(tables_.precision(g), tables_.threads, rng);
    for (Index k = 2; k < cutpoints_.size() + 2; ++k) warp_cutpoint(k, rng);
    bound();
    if (rng.uniform() < kResidualMoveShare) move_matrices(rng);
    if (cycle.number % kCyclesPerSeparationMove != 0) return;
    for (SeparationMove& move : separation_moves_) move.update(latent_[move.group()], rng);
  }

  int column_cycles() const override {
    return binary_cycles(tables_) * static_cast<int>(tables_.columns());
  }

  double cost(int cycles) const override {
    const double of_cell = 0.003 + 0.00006 * static_cast<double>(tables_.columns());
    double total =
        cycles * tables_.cell_count() * of_cell * static_cast<double>(1 + 3 * cutpoints_.size());
    for (const SeparationMove& move : separation_moves_)
      total += move.cost() * (1 + static_cast<double>(cycles - 1) / kCyclesPerSeparationMove);
    return total;
  }

  void record(Index /*group*/, Trace& trace) const override {
    trace.append("cutpoint", cutpoints_);
  }

  void visit(Archive& archive) override {
    if (cutpoints_.size() > 0) archive.field("cutpoint", cutpoints_);
    bound();
  }

  bool can_rescale() const override { return cutpoints_.size() == 0; }

  void bound_errors(Index group, BoundedErrors& bounded) override {
    const LatentLevels& levels = latent_[group];
    bounded.lower = levels.lower - levels.table.predictor;
    bounded.upper = levels.upper - levels.table.predictor;
    bounded.overrelaxation.setConstant(kBinaryOverrelaxation);
  }

 private:
  void add_separation_moves(FixedEffects& fixed, Index group) {
    const Design& design = fixed.design(group);
    if (design.shared || design.varies || tables_.span() > 1) return;
    for (Index j = 0; j < tables_.columns(); ++j) {
      if (design.terms(j) < 2) continue;
      const SeparationMove move(tables_, fixed, group, j);
      if (move.is_needed()) separation_moves_.push_back(move);
    }
  }

  void bound() {
    if (cutpoints_.size() == 0) return;
    for (LatentLevels& latent : latent_) latent.bound(cutpoints_);
  }

  // Moves boundary k, with the cells on either side.
  void warp_cutpoint(Index k, Rng& rng) {
    const Vector all = level_boundaries(cutpoints_);
    KnotWarp warp{{all(k) - all(k - 1), 0},
                  {all(k + 1) - all(k), 0},
                  prior_precision_ * all(k),
                  prior_precision_};
    for (Index g = 0; g < tables_.size(); ++g)
      latent_[g].join_warp(k, all(k), tables_.precision(g), warp);
    const double displacement = warp.draw(rng);
    cutpoints_(k - 2) += displacement;
    for (LatentLevels& latent : latent_) latent.follow_warp(displacement);
  }

  void move_matrices(Rng& rng) {
    GroupMatrices& matrices = *tables_.matrices;
    matrices.for_each_sampler(tables_.size(), [&](MatrixSampler& sampler, Index first, Index end) {
      std::vector<LatentLevels*> served;
      for (Index g = first; g < end; ++g) {
        if (&matrices.of(g) != &sampler) return;
        served.push_back(&latent_[g]);
      }
      const Index j = rng.below(tables_.columns());
      move_residual_variance(tables_.kernels, sampler, j, served, cutpoints_.size() > 0, rng);
      for (Index g = first; g < end; ++g) tables_.find_errors(g, j);
    });
  }

  double prior_precision_;  // Of each cutpoint.
  Vector cutpoints_;
  std::vector<LatentLevels> latent_;  // Of each group.
  std::vector<SeparationMove> separation_moves_;
};

}  // namespace

std::unique_ptr<Response> probit_rows(Tables& tables, FixedEffects& fixed, Rng& rng) {
  return std::make_unique<ProbitRows>(tables, fixed, rng);
}

}  // namespace corbayes
