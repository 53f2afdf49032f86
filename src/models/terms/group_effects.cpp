#include "models/terms/group_effects.h"

#include <cmath>
#include <optional>
#include <stdexcept>
#include <utility>

#include "models/terms/effect_moves.h"
#include "models/terms/fixed_effects.h"

namespace corbayes {
namespace {

// The fixed effects as a parent of group effects.
class OwnersCoefficients final : public LevelTerm {
 public:
  OwnersCoefficients(const Tables& tables, FixedEffects& fixed) : tables_(tables), fixed_(fixed) {}

  const Design& design(Index group) const override { return fixed_.design(group); }
  Index level_count() const override { return tables_.owners(); }
  Index level_of(Index group, Index /*row*/) const override { return tables_.owner(group); }

  void add_level_products(Index group, ConstMatrixRef left, ConstMatrixRef right,
                          MatrixBatch& sums) const override {
    const Matrix products = crossprod(left, right);
    sums.entries.row(tables_.owner(group)) +=
        Eigen::Map<const Vector>(products.data(), products.size());
  }

  Vector log_priors() const override {
    Vector result(level_count());
    for (Index owner = 0; owner < level_count(); ++owner)
      result(owner) = fixed_.prior(owner).log_density(fixed_.coefficients(owner));
    return result;
  }

  Matrix prior_gradients(const Indices& places) const override {
    Matrix result(level_count(), length(places));
    for (Index owner = 0; owner < level_count(); ++owner)
      result.row(owner) =
          entries_at(fixed_.prior(owner).gradient(fixed_.coefficients(owner)), places);
    return result;
  }

  void add_prior_information(const Indices& places, MatrixBatch& information) const override {
    for (Index owner = 0; owner < level_count(); ++owner) {
      for (Index c = 0; c < length(places); ++c)
        information(c, c)(owner) += fixed_.prior(owner).precision(places[c]);
    }
  }

  void shift(const Indices& places, const Matrix& steps) override {
    for (Index owner = 0; owner < level_count(); ++owner) {
      for (Index c = 0; c < length(places); ++c)
        fixed_.coefficients(owner)(places[c]) += steps(owner, c);
    }
  }

 private:
  const Tables& tables_;
  FixedEffects& fixed_;
};

// Consecutive rows of one level.
struct Run {
  Index level, first, count;
};

std::vector<Run> runs_of(const Indices& levels) {
  std::vector<Run> runs;
  for (Index i = 0; i < length(levels); ++i) {
    if (runs.empty() || runs.back().level != levels[i]) runs.push_back({levels[i], i, 0});
    ++runs.back().count;
  }
  return runs;
}

class GroupEffects final : public Term, public LevelTerm {
 public:
  GroupEffects(Tables& tables, std::shared_ptr<const GroupEffectsSpec> spec, Rng& rng)
      : Term(tables),
        spec_(std::move(spec)),
        designs_(spec_->designs),
        effects_(spec_->level_count, spec_->spread.size()) {
    for (const Indices& levels : spec_->levels) runs_.push_back(runs_of(levels));
    rng.fill_normal(Eigen::Map<Vector>(effects_.data(), effects_.size()));
    effects_ *= ((0.1 + 0.5 * rng.uniform()) * spec_->spread).asDiagonal();
    matrix_ = spec_->prior(scatter_of(effects_), rng);
    // Shared effects enter all the columns at once. Otherwise the normal columns make one block,
    // and each scored column another, since a Metropolis step must be of few effects.
    const auto add_block = [&](const Indices& columns) {
      if (!columns.empty()) blocks_.emplace_back(tables, columns, *this, effects_);
    };
    add_block(tables.shifting_columns);
    if (designs_[0].shared) {
      add_block(tables.scored_columns);
    } else {
      for (const Index j : tables.scored_columns) add_block({j});
    }
  }

  void add_to(Index group, Index j, VectorRef predictor) const override {
    const Design& own = designs_[group];
    const Indices& levels = spec_->levels[group];
    for (Index a = 0; a < own.terms(); ++a) {
      const double* covariate = own.of(j).col(a).data();
      const double* effects = &effects_(0, own.first_coefficient(j) + a);
      for (Index i = 0; i < predictor.size(); ++i)
        predictor(i) += covariate[i] * effects[levels[i]];
    }
  }

  void update_prior(const Phase& phase, Rng& rng) override {
    Phase own = phase;
    own.is_passing = phase.is_passing || blocks_[0].updates(*matrix_);
    matrix_->update(scatter_of(effects_), rng, own);
  }

  // The margins of scored columns are ready for a move only in the last cycle.
  void update(const Cycle& cycle, Rng& rng) override {
    if (!parents_) find_parents();
    for (EffectMoves& block : blocks_) {
      if (block.is_normal() || cycle.is_last()) block.update(*parents_, *matrix_, cycle.phase, rng);
    }
  }

  double cost(int cycles) const override {
    const auto terms = static_cast<double>(designs_[0].terms());
    const auto order = static_cast<double>(effects_.cols());
    const double of_level = order * (0.04 + order * (0.004 + 0.0001 * order));
    double of_scored_row = 0;
    for (const Index j : tables_.scored_columns)
      of_scored_row += (3.5 + terms) * (0.01 + tables_[0].scored[j]->cell_cost());
    const double of_matrix = matrix_->cost() * (blocks_[0].updates(*matrix_) ? 2 : 1);
    return cycles * (5 + of_matrix + static_cast<double>(level_count()) * of_level +
                     tables_.cell_count() * (0.002 + 0.004 * terms)) +
           of_scored_row * tables_.cell_count() / static_cast<double>(tables_.columns());
  }

  const CurrentMatrix* matrix() const override { return matrix_.get(); }
  void record_with_matrix(Trace& trace) const override {
    if (spec_->is_recorded) trace.append("effects", effects_);
  }

  void visit(Archive& archive) override {
    archive.within(spec_->stem, [&] {
      matrix_->visit(archive);
      archive.field("effects", effects_);
    });
  }

  Design* covariates(Index group) override { return &designs_[group]; }
  const Design& design(Index group) const override { return designs_[group]; }
  Index level_count() const override { return effects_.rows(); }
  Index level_of(Index group, Index row) const override { return spec_->levels[group][row]; }

  void add_level_products(Index group, ConstMatrixRef left, ConstMatrixRef right,
                          MatrixBatch& sums) const override {
    for (Index b = 0; b < right.cols(); ++b) {
      for (Index a = 0; a < left.cols(); ++a) {
        double* const by_level = &sums.entries(0, a + left.cols() * b);
        for (const Run& run : runs_[group]) {
          by_level[run.level] += run.count == 1
                                     ? left(run.first, a) * right(run.first, b)
                                     : left.col(a)
                                           .segment(run.first, run.count)
                                           .dot(right.col(b).segment(run.first, run.count));
        }
      }
    }
  }

  Vector log_priors() const override {
    return product(effects_, matrix_->precision()).cwiseProduct(effects_).rowwise().sum() / -2;
  }

  Matrix prior_gradients(const Indices& places) const override {
    Matrix columns(effects_.cols(), length(places));
    for (Index c = 0; c < length(places); ++c)
      columns.col(c) = -matrix_->precision().col(places[c]);
    return product(effects_, columns);
  }

  void add_prior_information(const Indices& places, MatrixBatch& information) const override {
    Matrix precision(length(places), length(places));
    gather(matrix_->precision(), places, precision);
    information.add(precision);
  }

  void shift(const Indices& places, const Matrix& steps) override {
    for (Index c = 0; c < length(places); ++c) effects_.col(places[c]) += steps.col(c);
  }

  void move_with_matrix(const Matrix& gradients, const MatrixBatch& information, const Phase& phase,
                        Rng& rng) override {
    blocks_[0].assume_likelihood(gradients, information);
    blocks_[0].move_with_matrix(*matrix_, phase, rng);
  }

 private:
  void find_parents() {
    parents_.emplace();
    for (Term* term : tables_.terms) {
      auto* other = dynamic_cast<LevelTerm*>(term);
      if (auto* fixed = dynamic_cast<FixedEffects*>(term)) other = &fixed_.emplace(tables_, *fixed);
      if (other == nullptr || other == this || other->design(0).terms() == 0) continue;
      if (std::optional<Indices> levels = levels_within(*other))
        parents_->push_back({other, *levels});
    }
  }

  // The level of `other` that each of these levels lies within, if each lies within one.
  std::optional<Indices> levels_within(const LevelTerm& other) const {
    Indices outer(level_count(), 0);
    for (const bool checking : {false, true}) {
      for (Index g = 0; g < tables_.size(); ++g) {
        for (Index i = 0; i < tables_[g].rows(); ++i) {
          if (checking && outer[level_of(g, i)] != other.level_of(g, i)) return std::nullopt;
          outer[level_of(g, i)] = other.level_of(g, i);
        }
      }
    }
    return outer;
  }

  std::shared_ptr<const GroupEffectsSpec> spec_;
  std::vector<Design> designs_;
  std::vector<std::vector<Run>> runs_;  // Of each group.
  Matrix effects_;  // A row for each level, with each variable's effects in turn.
  std::unique_ptr<MatrixSampler> matrix_;
  std::vector<EffectMoves> blocks_;
  std::optional<OwnersCoefficients> fixed_;
  std::optional<std::vector<ParentTerm>> parents_;  // Found once all the terms exist.
};

}  // namespace

TermFactory group_effects(GroupEffectsSpec spec) {
  return [shared = std::make_shared<const GroupEffectsSpec>(std::move(spec))](Tables& tables,
                                                                              Rng& rng) {
    if (length(shared->designs) != tables.size())
      throw std::invalid_argument("each group needs one design of its effects");
    for (Index g = 0; g < tables.size(); ++g) {
      if (shared->designs[g].rows() != tables[g].rows() ||
          shared->designs[g].variables() != tables.columns())
        throw std::invalid_argument("the design of the effects does not suit the table");
    }
    return std::make_unique<GroupEffects>(tables, shared, rng);
  };
}

}  // namespace corbayes
