#include "models/copula/latent_columns.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <stdexcept>

#include "models/copula/columns/column.h"

namespace corbayes {
namespace {

using Columns = std::vector<std::unique_ptr<LatentColumn>>;

std::unique_ptr<LatentColumn> make_column(const std::string& kind, const ColumnSpec& spec) {
  if (kind == "level") return level_column(spec);
  if (kind == "value") return value_column(spec);
  if (kind == "rank") return rank_column(spec);
  throw std::invalid_argument("no latent variable reveals its `" + kind + "`");
}

class ObservedColumns final : public Observation {
 public:
  ObservedColumns(const std::vector<std::string>& kinds, const std::vector<Indices>& levels,
                  double precision, RowsInGroups& groups, Rng& rng)
      : precision_(precision),
        span_(groups.size() / groups.owners()),
        columns_(groups.owners()),
        residuals_(span_),
        centres_(span_) {
    for (Index g = 0; g < groups.size(); ++g) groups[g].table = groups[g].y;
    for (Index owner = 0; owner < groups.owners(); ++owner) {
      for (Index j = 0; j < length(kinds); ++j) {
        ColumnSpec spec{&groups[0].regression.kernels(), {}, levels[owner][j], precision};
        parts_.clear();
        for (Index k = 0; k < span_; ++k) {
          GroupRows& rows = groups[owner + k];
          spec.y.emplace_back(rows.y.col(j));
          centres_[k] = rows.regression.mean().col(j);
          parts_.push_back({centres_[k], 1, rows.table.col(j)});
        }
        columns_[owner].emplace_back(make_column(kinds[j], spec))->start(parts_, rng);
      }
    }
  }

  void update(RowsInGroups& groups, const GroupMatrices& matrices, Rng& rng) override {
    for (Index owner = 0; owner < groups.owners(); ++owner) {
      for (Index k = 0; k < span_; ++k) {
        residuals_[k].resizeLike(groups[owner + k].table);
        for (Index j = 0; j < residuals_[k].cols(); ++j) find_residual(k, j, groups[owner + k]);
      }
      for (Index j = 0; j < length(columns_[owner]); ++j) {
        parts_.clear();
        for (Index k = 0; k < span_; ++k)
          add_part(k, j, groups[owner + k], matrices.of(owner + k).precision());
        columns_[owner][j]->update(parts_, rng);
        for (Index k = 0; k < span_; ++k) find_residual(k, j, groups[owner + k]);
      }
    }
  }

  int cycles() const override {
    int total = 0;
    for (const auto& column : columns_[0]) total += column->cycles();
    return (total - 1) / static_cast<int>(columns_[0].size()) + 1;
  }

  void add_anchors(Index owner, std::vector<Anchor>& anchors) const override {
    for (Index j = 0; j < length(columns_[owner]); ++j) {
      const Vector& parameters = columns_[owner][j]->parameters;
      for (Index k = 0; k < parameters.size(); ++k)
        anchors.push_back({j, parameters(k) * std::sqrt(precision_)});
    }
  }

  void stretch(Index owner, const Vector& factors) override {
    for (Index j = 0; j < factors.size(); ++j) columns_[owner][j]->parameters *= factors(j);
  }

  void record(Index owner, Trace& trace) const override {
    for (const auto& column : columns_[owner]) {
      if (column->parameters.size() > 0) trace.append(column->family, column->parameters);
    }
  }

  void visit(Archive& archive) override {
    for (Index owner = 0; owner < length(columns_); ++owner)
      archive.for_group(owner, length(columns_), [&] { visit_columns(columns_[owner], archive); });
  }

 private:
  void find_residual(Index k, Index j, const GroupRows& rows) {
    rows.regression.kernels().subtract(&rows.table(0, j), &rows.regression.mean()(0, j),
                                       rows.table.rows(), &residuals_[k](0, j));
  }

  // Variable j given the others, in the group at place k among its owner's.
  void add_part(Index k, Index j, GroupRows& rows, const Matrix& precision) {
    const double sd = regress_on_others(rows.regression.kernels(), j, residuals_[k], precision,
                                        weights_, centres_[k]);
    centres_[k] += rows.regression.mean().col(j);
    parts_.push_back({centres_[k], sd, rows.table.col(j)});
  }

  static void visit_columns(Columns& columns, Archive& archive) {
    std::map<std::string, std::vector<double*>> families;
    for (const auto& column : columns) {
      for (Index k = 0; k < column->parameters.size(); ++k)
        families[column->family].push_back(&column->parameters(k));
    }
    for (const auto& [name, places] : families) archive.scattered(name, places);
  }

  double precision_;
  Index span_;                    // The groups to each owner.
  std::vector<Columns> columns_;  // Of each owner.
  std::vector<Matrix> residuals_;
  std::vector<Vector> centres_;
  std::vector<ColumnPart> parts_;
  Vector weights_;
};

}  // namespace

ObservationFactory observe_columns(const std::vector<std::string>& kinds,
                                   const std::vector<Indices>& levels, double precision) {
  return [kinds, levels, precision](RowsInGroups& groups, Rng& rng) {
    return std::make_unique<ObservedColumns>(kinds, levels, precision, groups, rng);
  };
}

}  // namespace corbayes
