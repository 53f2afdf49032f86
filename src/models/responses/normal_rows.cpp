// Normal rows that are seen, but for their missing cells.
#include <cmath>

#include "models/missing_values.h"
#include "models/responses/response.h"

namespace corbayes {
namespace {

class NormalRows final : public Response {
 public:
  NormalRows(Tables& tables, Rng& rng) : Response(tables) {
    for (Index g = 0; g < tables.size(); ++g) {
      patterns_.push_back(missing_patterns(tables[g].y));
      Indices& cells = missing_cells_.emplace_back();
      for (Index cell = 0; cell < tables[g].y.size(); ++cell) {
        if (std::isnan(tables[g].y(cell))) cells.push_back(cell);
      }
      missing_count_ += static_cast<double>(cells.size());
      for (Index j = 0; j < tables.columns(); ++j) start_column(tables[g], j, rng);
    }
  }

  void update(const Cycle& /*cycle*/, Rng& rng) override {
    if (tables_.dependence != nullptr) {
      for (Index j = 0; j < tables_.columns(); ++j) tables_.dependence->move_missing_cells(j, rng);
      return;
    }
    for (Index g = 0; g < tables_.size(); ++g) {
      Table& table = tables_[g];
      if (table.is_weighted()) table.errors.array().colwise() *= table.weights.array().sqrt();
      impute(patterns_[g], tables_.precision(g), table.errors, rng);
      if (table.is_weighted()) table.errors.array().colwise() /= table.weights.array().sqrt();
      for (const Index cell : missing_cells_[g])
        table.latent(cell) = table.errors(cell) + table.predictor(cell);
      table.errors = table.latent - table.predictor;
    }
  }

  int column_cycles() const override { return static_cast<int>(tables_.columns()); }
  double cost(int cycles) const override {
    return cycles * (0.08 * missing_count_ + 0.002 * tables_.cell_count());
  }

 private:
  // Missing cells start as independent noise with the spread of their column's residuals.
  static void start_column(Table& table, Index j, Rng& rng) {
    const auto missing = table.y.col(j).array().isNaN();
    const double squares = missing.select(0, (table.y - table.predictor).col(j)).squaredNorm();
    const double sd = std::sqrt(squares / static_cast<double>(table.rows() - missing.count()));
    for (Index i = 0; i < table.rows(); ++i) {
      if (missing(i)) table.latent(i, j) = table.predictor(i, j) + sd * rng.normal();
    }
  }

  std::vector<std::vector<MissingPattern>> patterns_;  // Of each group.
  std::vector<Indices> missing_cells_;                 // Of each group.
  double missing_count_ = 0;
};

}  // namespace

std::unique_ptr<Response> normal_rows(Tables& tables, Rng& rng) {
  return std::make_unique<NormalRows>(tables, rng);
}

}  // namespace corbayes
