#include "models/tables.h"

#include "math/jobs.h"
#include "models/part.h"

namespace corbayes {

Table::Table(const TableData& data)
    : TableData(data),
      predictor(Matrix::Zero(rows(), columns())),
      latent(y),
      errors(predictor),
      sd(Vector::Ones(columns())),
      scored(columns()) {}

Tables::Tables(const std::vector<TableData>& groups, bool common)
    : common_(common && groups.size() > 1) {
  tables_.reserve(groups.size());
  for (const TableData& data : groups) {
    tables_.emplace_back(data);
    scatters_.push_back({Matrix::Zero(columns(), columns()), data.n});
  }
  const std::vector<bool> is_scored = find_scored(groups[0].margins);
  for (Index j = 0; j < length(is_scored); ++j)
    (is_scored[j] ? scored_columns : shifting_columns).push_back(j);
  for (Table& table : tables_) {
    for (const Index j : scored_columns) table.scored[j] = make_scored_margin(table.margins[j]);
  }
}

double Tables::cell_count() const {
  double cells = 0;
  for (const Table& table : tables_) cells += static_cast<double>(table.y.size());
  return cells;
}

void Tables::predict(Index group, const Indices& chosen) {
  if (tables_[group].rows() == 0) return;
  for (const Index j : chosen) {
    auto predictor = tables_[group].predictor.col(j);
    predictor.setZero();
    for (const Term* term : terms) term->add_to(group, j, predictor);
    find_errors(group, j);
  }
}

void Tables::predict(const Indices& chosen) {
  for (Index g = 0; g < size(); ++g) predict(g, chosen);
}

void Tables::find_errors(Index group, Index j) {
  Table& table = tables_[group];
  if (table.scored[j]) {
    table.scored[j]->move(table.predictor.col(j), table.errors.col(j));
    return;
  }
  kernels.subtract(&table.latent(0, j), &table.predictor(0, j), table.rows(), &table.errors(0, j));
  if (table.sd(j) != 1) table.errors.col(j) *= 1 / table.sd(j);
  if (dependence != nullptr) dependence->note_change(j);
}

const Scatters& Tables::scatters() {
  if (dependence != nullptr) return scatters_ = {dependence->scatter()};
  for (Index g = 0; g < size(); ++g) {
    const Table& table = tables_[g];
    if (table.residual_scatter.size() == 0) {
      summarise_rows(table, scatters_[g].sum);
      continue;
    }
    // There is a row for each term, and only the band that the prior reads is needed.
    const Matrix errors = table.errors.transpose();
    const Index bandwidth = matrices == nullptr ? kDense : matrices->of(g).bandwidth();
    for_band_columns(columns(), bandwidth, [&](Index j, Index first, Index count) {
      auto column = scatters_[g].sum.col(j).segment(first, count);
      column = table.residual_scatter.col(j).segment(first, count);
      for (Index i = 0; i < errors.cols(); ++i)
        column += errors(j, i) * errors.col(i).segment(first, count);
    });
  }
  return scatters_;
}

// The parts of a long table are fixed, so that their sum does not depend on the threads.
void Tables::summarise_rows(const Table& table, Matrix& sum) {
  const RowParts parts(table.rows(), columns());
  if (parts.count() == 1 && !table.is_weighted()) {
    kernels.gram(table.errors.data(), table.rows(), columns(), sum.data());
    return;
  }
  part_errors_.resize(parts.count());
  part_sums_.resize(parts.count());
  parts.run(threads, [&](Index part, Index first, Index count) {
    Matrix& errors = part_errors_[part];
    errors = table.errors.middleRows(first, count);
    if (table.is_weighted()) {
      const Vector roots = table.weights.segment(first, count).cwiseSqrt();
      errors = roots.asDiagonal() * errors;
    }
    part_sums_[part].resize(columns(), columns());
    kernels.gram(errors.data(), count, columns(), part_sums_[part].data());
  });
  sum.setZero();
  for (const Matrix& part_sum : part_sums_) sum += part_sum;
}

// The latent values of a scored column are its scores.
void Tables::visit_latent(Archive& archive) {
  for (Index g = 0; g < size(); ++g) {
    Table& table = tables_[g];
    for (const Index j : scored_columns) table.latent.col(j) = table.errors.col(j);
    archive.for_group(g, size(), [&] { archive.field("latent", table.latent); });
  }
}

}  // namespace corbayes
