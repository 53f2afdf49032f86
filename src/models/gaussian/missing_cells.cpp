#include "models/gaussian/missing_cells.h"

#include <cmath>

#include "models/shared/missing_values.h"

namespace corbayes {
namespace {

Matrix filled_with_noise(const Matrix& y, const Matrix& mean, Rng& rng) {
  Matrix table = y;
  for (Index j = 0; j < y.cols(); ++j) {
    const auto absent = y.col(j).array().isNaN();
    const double squares = absent.select(0, (y - mean).col(j)).squaredNorm();
    const double sd = std::sqrt(squares / static_cast<double>(y.rows() - absent.count()));
    for (Index i = 0; i < y.rows(); ++i) {
      if (absent(i)) table(i, j) = mean(i, j) + sd * rng.normal();
    }
  }
  return table;
}

class ObservedCells final : public Observation {
 public:
  ObservedCells(RowsInGroups& groups, Rng& rng) {
    for (Index g = 0; g < groups.size(); ++g) {
      groups[g].table = filled_with_noise(groups[g].y, groups[g].regression.mean(), rng);
      patterns_.push_back(groups[g].y.hasNaN() ? missing_patterns(groups[g].y)
                                               : std::vector<MissingPattern>());
    }
  }

  void update(RowsInGroups& groups, const GroupMatrices& matrices, Rng& rng) override {
    for (Index g = 0; g < groups.size(); ++g) {
      if (patterns_[g].empty()) continue;
      GroupRows& rows = groups[g];
      rows.table -= rows.regression.mean();
      if (rows.weights.size() > 0) rows.table.array().colwise() *= rows.weights.array().sqrt();
      impute(patterns_[g], matrices.of(g).precision(), rows.table, rng);
      if (rows.weights.size() > 0) rows.table.array().colwise() /= rows.weights.array().sqrt();
      rows.table = rows.y.array().isNaN().select(rows.table + rows.regression.mean(), rows.y);
    }
  }

  int cycles() const override { return 1; }

 private:
  std::vector<std::vector<MissingPattern>> patterns_;
};

}  // namespace

std::unique_ptr<Observation> observe_cells(RowsInGroups& groups, Rng& rng) {
  return std::make_unique<ObservedCells>(groups, rng);
}

}  // namespace corbayes
