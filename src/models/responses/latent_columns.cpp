// Gibbs sampling of the columns that shift, each given the others.
#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "models/responses/columns/column.h"

namespace corbayes {
namespace {

std::unique_ptr<LatentColumn> make_column(const ColumnSpec& spec) {
  const std::string& name = spec.margin(spec.first).name;
  if (name == "ordinal") return ordinal_column(spec);
  if (name == "rank") return rank_column(spec);
  if (name == "normal") return normal_column(spec);
  if (name == "rescaled_normal") return rescaled_normal_column(spec);
  throw std::invalid_argument("there is no margin `" + name + "`");
}

class LatentColumns final : public Response {
 public:
  LatentColumns(Tables& tables, FixedEffects& fixed, Rng& rng)
      : Response(tables),
        columns_(tables.owners()),
        owners_parameters_(tables.owners()),
        groups_parameters_(tables.size()),
        centres_(tables.span()) {
    for (Index owner = 0; owner < tables.owners(); ++owner) {
      for (const Index j : tables.shifting_columns) add_column(fixed, owner, j, rng);
    }
  }

  void update(const Cycle& /*cycle*/, Rng& rng) override {
    for (Index owner = 0; owner < tables_.owners(); ++owner) {
      for (const auto& [j, column] : columns_[owner]) {
        parts_.clear();
        for (Index k = 0; k < tables_.span() && column->needs_independent_cells; ++k)
          add_part(owner + k, j, centres_[k], rng);
        column->update(parts_, rng);
        for (Index k = 0; k < tables_.span(); ++k) tables_.find_errors(owner + k, j);
      }
    }
  }

  int column_cycles() const override {
    int total = 0;
    for (const auto& entry : columns_[0]) total += entry.column->cycles();
    return total;
  }

  double cost(int cycles) const override {
    const auto columns = static_cast<double>(tables_.columns());
    double of_row = 0;
    for (const auto& entry : columns_[0]) of_row += entry.column->cell_cost() + 0.00006 * columns;
    return cycles * of_row * tables_.cell_count() / columns;
  }

  void record(Index group, Trace& trace) const override {
    owners_parameters_[tables_.owner(group)].record(trace);
  }

  void visit(Archive& archive) override {
    for (Index owner = 0; owner < tables_.owners(); ++owner)
      archive.for_group(owner, tables_.owners(), [&] { owners_parameters_[owner].visit(archive); });
    for (Index g = 0; g < tables_.size(); ++g)
      archive.for_group(g, tables_.size(), [&] { groups_parameters_[g].visit(archive); });
  }

  bool can_rescale() const override { return !tables_.has_column_sd; }

  void add_anchors(Index owner, std::vector<Anchor>& anchors) const override {
    for (const auto& [j, column] : columns_[owner]) {
      for (Index k = 0; k < column->parameters.size(); ++k)
        anchors.push_back({j, column->parameters(k) * std::sqrt(column->prior_precision)});
    }
  }

  void rescale(Index owner, const Vector& factors) override {
    for (const auto& [j, column] : columns_[owner]) column->parameters *= factors(j);
  }

  void bound_errors(Index group, BoundedErrors& bounded) override {
    const Index owner = tables_.owner(group);
    for (const auto& [j, column] : columns_[owner]) {
      bounded.overrelaxation(j) =
          column->find_cell_limits(group - owner, bounded.lower.col(j), bounded.upper.col(j));
      if (bounded.overrelaxation(j) == 0) continue;
      bounded.lower.col(j) -= tables_[group].predictor.col(j);
      bounded.upper.col(j) -= tables_[group].predictor.col(j);
    }
  }

 private:
  struct Entry {
    Index j;
    std::unique_ptr<LatentColumn> column;
  };

  void add_column(FixedEffects& fixed, Index owner, Index j, Rng& rng) {
    const Index end = owner + tables_.span();
    columns_[owner].push_back({j, make_column({tables_, fixed, j, owner, end})});
    LatentColumn& column = *columns_[owner].back().column;
    parts_.clear();
    for (Index g = owner; g < end; ++g) {
      centres_[g - owner] = tables_[g].predictor.col(j);
      parts_.push_back({centres_[g - owner], 1, tables_[g].latent.col(j)});
      if (!column.has_unit_variance) groups_parameters_[g].add("sd", tables_[g].sd(j));
    }
    column.start(parts_, rng);
    for (Index k = 0; k < column.parameters.size(); ++k)
      owners_parameters_[owner].add(column.family, column.parameters(k));
    if (!column.has_unit_variance) tables_.has_column_sd = true;
  }

  // The law of variable j's latent values in a group, given the other variables.
  void add_part(Index group, Index j, Vector& centre, Rng& rng) {
    Table& table = tables_[group];
    const double sd = tables_.dependence != nullptr
                          ? tables_.dependence->make_independent(j, centre, rng)
                          : regress_on_others(tables_.kernels, j, table.errors,
                                              tables_.precision(group), weights_, centre);
    centre = table.sd(j) * centre + table.predictor.col(j);
    parts_.push_back({centre, table.sd(j) * sd, table.latent.col(j)});
  }

  std::vector<std::vector<Entry>> columns_;  // Of each owner.
  std::vector<ParameterFamilies> owners_parameters_, groups_parameters_;
  std::vector<Vector> centres_;
  std::vector<ColumnPart> parts_;
  Vector weights_;
};

}  // namespace

std::unique_ptr<Response> latent_columns(Tables& tables, FixedEffects& fixed, Rng& rng) {
  return std::make_unique<LatentColumns>(tables, fixed, rng);
}

}  // namespace corbayes
