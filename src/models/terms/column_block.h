// The likelihood of some columns as a function of their predictor, with the rest of the model held.
// If the columns shift, it is normal. In scored columns its gradient is exact, and its information
// is a rough one that does not depend on the predictor.
#ifndef CORBAYES_MODELS_TERMS_COLUMN_BLOCK_H_
#define CORBAYES_MODELS_TERMS_COLUMN_BLOCK_H_

#include <map>
#include <utility>
#include <vector>

#include "models/tables.h"
#include "models/terms/level_term.h"

namespace corbayes {

class ColumnBlock {
 public:
  ColumnBlock(Tables& tables, Indices columns) : tables_(tables), columns_(std::move(columns)) {}

  const Indices& columns() const { return columns_; }
  bool is_normal() const { return !tables_[0].scored[columns_[0]]; }

  // Call the first when another part may have changed the tables, and the second when a term has
  // changed. The tables follow such a term when they are next read here, or at finish().
  void begin() { has_gradients_ = false; }
  void note_change() { has_gradients_ = is_predicted_ = false; }
  void finish();

  // Of each row of a group, up to a constant.
  Vector row_log_likelihoods(Index group);
  // Of each level of `term`, and in its coefficients that enter these columns.
  Vector log_likelihoods(const LevelTerm& term);
  Matrix gradients(const LevelTerm& term);

  // The information between the coefficients of two terms, at each level of `left`, is the sum over
  // the groups of the Kronecker product of the group's coupling() and its design_products().
  Matrix coupling(Index group, const LevelTerm& term) const;
  const std::vector<MatrixBatch>& design_products(const LevelTerm& left, const LevelTerm& right);

 private:
  void find_gradients(Index group);
  Matrix predictor_precision(Index group) const;
  Matrix weighted_design(Index group, const Design& design, Index c) const;

  Tables& tables_;
  Indices columns_;
  bool is_predicted_ = true, has_gradients_ = false;
  std::vector<Matrix> gradients_;  // In each group's predictor.
  std::map<std::pair<const LevelTerm*, const LevelTerm*>, std::vector<MatrixBatch>> products_;
};

}  // namespace corbayes

#endif  // CORBAYES_MODELS_TERMS_COLUMN_BLOCK_H_
