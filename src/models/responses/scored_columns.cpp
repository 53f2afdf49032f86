// The columns of t variates and of counts.
#include <cmath>
#include <vector>

#include "models/missing_values.h"
#include "models/responses/margin_sampler.h"

namespace corbayes {
namespace {

// The scores of a discrete margin are redrawn in this many cycles of an iteration.
constexpr int kScoreRedraws = 2;
constexpr double kScoreRounding = 1e-9;

class ScoredColumns final : public Response {
 public:
  ScoredColumns(Tables& tables, FixedEffects& fixed, Rng& rng)
      : Response(tables), patterns_(tables.size()) {
    for (Index owner = 0; owner < tables.owners(); ++owner)
      samplers_.push_back(std::make_unique<MarginSampler>(tables, fixed, owner, rng));
    for (Index g = 0; g < tables.size(); ++g) {
      Matrix y = tables[g].y;
      for (const Index j : tables.shifting_columns) y.col(j).setZero();
      if (y.hasNaN() && has_scores()) patterns_[g] = missing_patterns(y);
    }
  }

  // After the last cycle's redraws the margins hold their latent parts, as any move of their
  // predictor needs.
  void update(const Cycle& cycle, Rng& rng) override {
    for (Index g = 0; g < tables_.size() && has_scores(); ++g) {
      Table& table = tables_[g];
      impute(patterns_[g], tables_.precision(g), table.errors, rng);
      for (const Index j : tables_.scored_columns) {
        if (table.scored[j]->is_discrete() && cycle.number < kScoreRedraws) redraw(g, j, rng);
        if (cycle.is_last()) table.scored[j]->hold(table.errors.col(j));
      }
    }
    if (!cycle.is_last()) return;
    for (const auto& sampler : samplers_) sampler->update(cycle.phase, rng);
  }

  int column_cycles() const override {
    int total = 0;
    for (const Index j : tables_.scored_columns)
      total += has_scores() && tables_[0].scored[j]->is_discrete() ? kScoreRedraws : 1;
    return total;
  }

  double cost(int /*cycles*/) const override {
    double of_row = 0;
    for (const Index j : tables_.scored_columns) of_row += tables_[0].scored[j]->cell_cost();
    const auto size = static_cast<double>(samplers_[0]->size());
    return samplers_[0]->gradients() * of_row * tables_.cell_count() /
               static_cast<double>(tables_.columns()) +
           static_cast<double>(samplers_.size()) * size * size * (0.005 + 0.00005 * size);
  }

  void record(Index group, Trace& trace) const override {
    samplers_[tables_.owner(group)]->record(group, trace);
  }

  void visit(Archive& archive) override {
    for (Index owner = 0; owner < tables_.owners(); ++owner)
      archive.for_group(owner, tables_.owners(), [&] { samplers_[owner]->visit(archive); });
    for (Index g = 0; g < tables_.size() && archive.loading() && has_scores(); ++g) {
      for (const Index j : tables_.scored_columns) adopt_saved_scores(tables_[g], j);
    }
  }

 private:
  bool has_scores() const { return tables_.columns() > 1; }

  void redraw(Index group, Index j, Rng& rng) {
    Table& table = tables_[group];
    const double sd = regress_on_others(tables_.kernels, j, table.errors, tables_.precision(group),
                                        weights_, centre_);
    table.scored[j]->redraw(centre_, sd, table.errors.col(j), rng);
  }

  // A saved score may disagree with the data, if an initial value has changed the margin.
  static void adopt_saved_scores(Table& table, Index j) {
    const ScoreLimits limits = table.scored[j]->limits(table.predictor.col(j));
    const auto saved = table.latent.col(j).array();
    const auto agrees = saved >= limits.lower.array() - kScoreRounding &&
                        saved <= limits.upper.array() + kScoreRounding;
    table.errors.col(j) = agrees.select(saved, table.errors.col(j));
  }

  std::vector<std::unique_ptr<MarginSampler>> samplers_;  // Of each owner.
  std::vector<std::vector<MissingPattern>> patterns_;     // Of each group's scored cells.
  Vector weights_, centre_;
};

}  // namespace

std::unique_ptr<Response> scored_columns(Tables& tables, FixedEffects& fixed, Rng& rng) {
  return std::make_unique<ScoredColumns>(tables, fixed, rng);
}

}  // namespace corbayes
