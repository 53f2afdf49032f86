// What the parts of a model share: a table for each group of rows, with a column per variable.
//
// Row i has errors that are normal with mean zero and precision w_i K. Most columns shift with
// their predictor: a latent normal value is the predictor plus sd times the error. In a scored
// column, of t variates or counts, the error is instead the normal score that its margin gives.
#ifndef CORBAYES_MODELS_TABLES_H_
#define CORBAYES_MODELS_TABLES_H_

#include <memory>
#include <vector>

#include "models/matrices/group_matrices.h"
#include "models/responses/margins/margin.h"
#include "models/row_dependence.h"

namespace corbayes {

class Term;

struct TableData {
  Matrix y;  // NaN where missing.
  double n;  // The number of units, which complete normal rows may stand for with fewer rows.
  // If not empty, the scatter of the further rows, which no coefficient changes.
  Matrix residual_scatter;
  std::vector<MarginSpec> margins;  // None if the scale draws the missing cells itself.
};

struct Table : TableData {
  explicit Table(const TableData& data);

  Index rows() const { return y.rows(); }
  Index columns() const { return y.cols(); }
  bool is_weighted() const { return weights.size() > 0; }

  Matrix predictor, latent, errors;
  Vector sd;       // Of each column. It is one where the matrix has the scale, or nothing does.
  Vector weights;  // The w_i, or none if they are all one.
  std::vector<std::unique_ptr<ScoredMargin>> scored;  // Null for a column that shifts.
};

class Tables {
 public:
  // If `common`, the groups have the same coefficients and cutpoints.
  Tables(const std::vector<TableData>& groups, bool common);

  Index size() const { return length(tables_); }
  Index columns() const { return tables_[0].columns(); }
  Table& operator[](Index group) { return tables_[group]; }
  const Table& operator[](Index group) const { return tables_[group]; }
  double cell_count() const;

  // Each owner of coefficients and cutpoints has `span()` groups, from the group of its number on.
  Index owners() const { return common_ ? 1 : size(); }
  Index owner(Index group) const { return common_ ? 0 : group; }
  Index span() const { return common_ ? size() : 1; }

  const Matrix& precision(Index group) const { return matrices->of(group).precision(); }

  // Sums the terms into the predictor of some columns, and finds their errors again.
  void predict(Index group, const Indices& chosen);
  void predict(const Indices& chosen);
  // Finds the errors of one column, after a change of its latent values.
  void find_errors(Index group, Index j);
  // The scatter of each group's weighted errors.
  const Scatters& scatters();
  void visit_latent(Archive& archive);

  const Kernels& kernels = select_kernels();
  Indices shifting_columns, scored_columns;
  bool has_column_sd = false;    // Whether some response has a standard deviation of its own.
  bool are_overrelaxed = false;  // Whether the matrices' updates move the latent cells too.
  std::vector<Term*> terms;
  GroupMatrices* matrices = nullptr;
  RowDependence* dependence = nullptr;  // Null if the rows are independent.
  int threads = 1;                      // How many may share the work on a table.

 private:
  void summarise_rows(const Table& table, Matrix& sum);

  std::vector<Table> tables_;
  bool common_;
  Scatters scatters_;
  std::vector<Matrix> part_errors_, part_sums_;
};

}  // namespace corbayes

#endif  // CORBAYES_MODELS_TABLES_H_
