#include "models/terms/missing_covariates.h"

#include <algorithm>
#include <numeric>
#include <stdexcept>
#include <string>
#include <utility>

#include "models/terms/column_block.h"

namespace corbayes {
namespace {

Indices all_columns(const Tables& tables) {
  Indices columns(tables.columns());
  std::iota(columns.begin(), columns.end(), 0);
  return columns;
}

class MissingCovariates final : public Term {
 public:
  MissingCovariates(Tables& tables, std::shared_ptr<const MissingCovariatesSpec> spec, Rng& rng)
      : Term(tables),
        spec_(std::move(spec)),
        block_(tables, all_columns(tables)),
        designs_(tables.size()) {
    for (Index g = 0; g < tables.size(); ++g) {
      for (Term* term : tables.terms) {
        Design* design = term->covariates(g);
        if (design == nullptr) continue;
        design->varies = true;
        designs_[g].push_back({design, design->x});
      }
    }
    require_suitable_sizes();
    for (const CovariateModelSpec& model : spec_->models)
      models_.push_back(std::make_unique<CovariateModel>(model, rng));
    write_designs();
  }

  void add_to(Index /*group*/, Index /*j*/, VectorRef /*predictor*/) const override {}

  // The margins of scored columns are ready for a move only in the last cycle.
  void update(const Cycle& cycle, Rng& rng) override {
    if (!tables_.scored_columns.empty() && !cycle.is_last()) return;
    for (const auto& model : models_) {
      model->update(cycle, rng);
      Vector current = log_likelihoods(model->spec());
      for (Index j = 0; j < model->values().cols(); ++j) move_variable(*model, j, current, rng);
    }
    block_.finish();
  }

  double cost(int cycles) const override {
    double of_row = 0.01 * static_cast<double>(tables_.columns());
    for (const Index j : tables_.scored_columns) of_row += tables_[0].scored[j]->cell_cost();
    const double of_move = of_row * tables_.cell_count() / static_cast<double>(tables_.columns()) +
                           0.2 * static_cast<double>(spec_->changes.size());
    double total = 0;
    for (const auto& model : models_)
      total += model->cost() + of_move * static_cast<double>(1 + model->values().cols());
    return tables_.scored_columns.empty() ? cycles * total : total;
  }

  void record(Index group, Trace& trace) const override {
    Matrix filled = Matrix::Zero(tables_[group].rows(), tables_.columns());
    swap_designs(group);
    for (Index j = 0; j < filled.cols(); ++j) {
      for (const Term* term : tables_.terms) term->add_to(group, j, filled.col(j));
    }
    swap_designs(group);
    for (const Index cell : spec_->cells[group])
      trace.append("imputed", tables_[group].predictor(cell) - filled(cell));
  }

  void visit(Archive& archive) override {
    for (Index m = 0; m < length(models_); ++m)
      archive.within("covariates" + std::to_string(m + 1) + "_",
                     [&] { models_[m]->visit(archive); });
    if (archive.loading()) write_designs();
  }

 private:
  struct ChangedDesign {
    Design* design;
    mutable Matrix unchanged;
  };

  struct Corner {
    Index point;
    double weight;
  };

  void swap_designs(Index group) const {
    for (const ChangedDesign& own : designs_[group]) own.design->x.swap(own.unchanged);
  }

  // The proposal keeps the covariates' own law, so the responses' likelihood alone decides. It is
  // `current` in each block, and follows the moves that are accepted.
  void move_variable(CovariateModel& model, Index j, Vector& current, Rng& rng) {
    model.propose(j, rng);
    write_designs();
    block_.note_change();
    const Vector proposed = log_likelihoods(model.spec());
    Vector accepted(current.size());
    for (Index k = 0; k < accepted.size(); ++k)
      accepted(k) = proposed(k) - current(k) + rng.exponential() > 0 ? 1 : 0;
    current = (accepted.array() > 0).select(proposed, current);
    model.keep_accepted(j, accepted);
    write_designs();
    block_.note_change();
  }

  Vector log_likelihoods(const CovariateModelSpec& model) {
    Vector total = Vector::Zero(model.block_count);
    for (Index g = 0; g < tables_.size(); ++g) {
      const Vector by_row = block_.row_log_likelihoods(g);
      for (Index i = 0; i < by_row.size(); ++i) total(model.row_block[g][i]) += by_row(i);
    }
    return total;
  }

  void write_designs() {
    for (const DesignChange& change : spec_->changes) {
      for (const ChangedDesign& own : designs_[change.group])
        own.design->x.row(change.row) = own.unchanged.row(change.row);
    }
    for (const DesignChange& change : spec_->changes) {
      find_corners(change);
      for (const Corner& corner : corners_) {
        Index first = 0;
        for (const ChangedDesign& own : designs_[change.group]) {
          const Index terms = own.design->terms();
          own.design->x.row(change.row) +=
              corner.weight * spec_->grid.col(corner.point).segment(first, terms);
          first += terms;
        }
      }
    }
  }

  // The points of the grid about the present values, and their weights in a multilinear
  // interpolation. Beyond the outer knots it is an extrapolation.
  void find_corners(const DesignChange& change) {
    corners_.assign(1, {change.first_point, 1});
    Index stride = 1;
    for (Index k = 0; k < length(change.covariates); ++k) {
      const IncompleteCovariate& covariate = spec_->covariates[change.covariates[k]];
      const auto values = models_[covariate.model]
                              ->values()
                              .row(change.units[k])
                              .segment(covariate.first, covariate.count);
      const Vector& knots = covariate.knots;
      Index below = 0;
      if (knots.size() == 0) {
        while (below < covariate.count && values(below) <= 0) ++below;
      } else {
        below = std::upper_bound(knots.data() + 1, knots.data() + knots.size() - 1, values(0)) -
                knots.data() - 1;
      }
      for (Index c = length(corners_) - 1; c >= 0; --c) {
        corners_[c].point += stride * below;
        if (knots.size() == 0) continue;
        const double share = (values(0) - knots(below)) / (knots(below + 1) - knots(below));
        corners_.push_back({corners_[c].point + stride, corners_[c].weight * share});
        corners_[c].weight *= 1 - share;
      }
      stride *= covariate.grid_size();
    }
  }

  // The binding has checked all that it can without the tables.
  void require_suitable_sizes() const {
    bool suits = length(spec_->cells) == tables_.size();
    for (Index g = 0; suits && g < tables_.size(); ++g) {
      Index terms = 0;
      for (const ChangedDesign& own : designs_[g]) terms += own.design->terms();
      suits = terms == spec_->grid.rows();
      for (const Index cell : spec_->cells[g]) suits = suits && cell < tables_[g].y.size();
      for (const CovariateModelSpec& model : spec_->models)
        suits = suits && length(model.row_block[g]) == tables_[g].rows();
    }
    for (const DesignChange& change : spec_->changes)
      suits = suits && change.row < designs_[change.group][0].unchanged.rows();
    if (!suits) throw std::invalid_argument("the missing covariates do not suit the tables");
  }

  std::shared_ptr<const MissingCovariatesSpec> spec_;
  ColumnBlock block_;
  std::vector<std::vector<ChangedDesign>> designs_;  // Of each group.
  std::vector<std::unique_ptr<CovariateModel>> models_;
  std::vector<Corner> corners_;
};

}  // namespace

TermFactory missing_covariates(MissingCovariatesSpec spec) {
  return [shared = std::make_shared<const MissingCovariatesSpec>(std::move(spec))](Tables& tables,
                                                                                   Rng& rng) {
    return std::make_unique<MissingCovariates>(tables, shared, rng);
  };
}

}  // namespace corbayes
