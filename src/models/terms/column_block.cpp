#include "models/terms/column_block.h"

namespace corbayes {

void ColumnBlock::finish() {
  if (!std::exchange(is_predicted_, true)) tables_.predict(columns_);
}

// A row has -w e'K e / 2, and for each scored cell log f + e^2 / 2. The terms of e'K e among the
// block's own columns would be counted twice, and so are halved.
Vector ColumnBlock::row_log_likelihoods(Index group) {
  finish();
  if (tables_.dependence != nullptr) return tables_.dependence->row_log_likelihoods();
  const Table& table = tables_[group];
  Vector total = Vector::Zero(table.rows());
  Vector products(table.rows());
  for (const Index j : columns_) {
    Vector weights = tables_.precision(group).col(j);
    for (const Index l : columns_) weights(l) /= 2;
    if (table.scored[j]) weights(j) -= 0.5;
    tables_.kernels.multiply(as_panel(table.errors), weights.data(), 1, products.data());
    total -= table.errors.col(j).cwiseProduct(products);
    if (table.scored[j]) table.scored[j]->add_log_densities(total);
  }
  if (table.is_weighted()) total.array() *= table.weights.array();
  return total;
}

Vector ColumnBlock::log_likelihoods(const LevelTerm& term) {
  MatrixBatch sums(term.level_count(), 1, 1);
  for (Index g = 0; g < tables_.size(); ++g)
    term.add_level_products(g, Vector::Ones(tables_[g].rows()), row_log_likelihoods(g), sums);
  return sums.entries;
}

void ColumnBlock::find_gradients(Index group) {
  const Table& table = tables_[group];
  Matrix& gradients = gradients_[group];
  gradients.resize(table.rows(), length(columns_));
  for (Index c = 0; c < length(columns_); ++c) {
    const Index j = columns_[c];
    Vector weights = tables_.precision(group).col(j) * (table.scored[j] ? -1 : 1 / table.sd(j));
    if (table.scored[j]) weights(j) += 1;
    tables_.kernels.multiply(as_panel(table.errors), weights.data(), 1, &gradients(0, c));
    if (table.is_weighted()) gradients.col(c).array() *= table.weights.array();
    if (!table.scored[j]) continue;
    Vector by_predictor;
    Vector by_own = table.scored[j]->coordinates();
    table.scored[j]->log_likelihood(gradients.col(c), by_predictor, by_own);
    gradients.col(c) = by_predictor;
  }
}

Matrix ColumnBlock::gradients(const LevelTerm& term) {
  finish();
  gradients_.resize(tables_.size());
  for (Index g = 0; g < tables_.size() && !has_gradients_; ++g) find_gradients(g);
  has_gradients_ = true;
  const bool shared = term.design(0).shared;
  MatrixBatch sums(term.level_count(), term.design(0).terms(), shared ? 1 : length(columns_));
  for (Index g = 0; g < tables_.size(); ++g) {
    const Design& design = term.design(g);
    if (!shared) term.add_level_products(g, design.x, gradients_[g], sums);
    for (Index c = 0; c < length(columns_) && shared; ++c)
      term.add_level_products(g, design.of(columns_[c]), gradients_[g].col(c), sums);
  }
  return sums.entries;
}

// Among scored columns, each cell's own information stands in for the whole.
Matrix ColumnBlock::predictor_precision(Index group) const {
  Matrix precision(length(columns_), length(columns_));
  gather(tables_.precision(group), columns_, precision);
  if (!is_normal()) return precision.diagonal().asDiagonal();
  scale_symmetric(entries_at(tables_[group].sd, columns_).cwiseInverse(), precision);
  return precision;
}

Matrix ColumnBlock::coupling(Index group, const LevelTerm& term) const {
  return term.design(0).shared ? Matrix::Ones(1, 1) : predictor_precision(group);
}

// The design of the block's column c, with each row multiplied by its weight. For shared
// coefficients it is the sum of all the columns' designs, each times its precision with that one.
Matrix ColumnBlock::weighted_design(Index group, const Design& design, Index c) const {
  const Table& table = tables_[group];
  Matrix result = design.of(columns_[c]);
  if (design.shared) {
    const Vector precisions = predictor_precision(group).col(c);
    result.setZero();
    for (Index b = 0; b < length(columns_); ++b) result += precisions(b) * design.of(columns_[b]);
  }
  if (table.is_weighted()) result = table.weights.asDiagonal() * result;
  if (!is_normal())
    result = table.scored[columns_[c]]->predictor_information().asDiagonal() * result;
  return result;
}

const std::vector<MatrixBatch>& ColumnBlock::design_products(const LevelTerm& left,
                                                             const LevelTerm& right) {
  std::vector<MatrixBatch>& products = products_[{&left, &right}];
  const bool shared = left.design(0).shared;
  const bool are_constant = is_normal() && !shared && !tables_[0].is_weighted() &&
                            !left.design(0).varies && !right.design(0).varies;
  if (are_constant && !products.empty()) return products;
  products.assign(tables_.size(),
                  {left.level_count(), left.design(0).terms(), right.design(0).terms()});
  for (Index g = 0; g < tables_.size(); ++g) {
    for (Index c = 0; c < (shared ? length(columns_) : 1); ++c) {
      left.add_level_products(g, weighted_design(g, left.design(g), c),
                              right.design(g).of(columns_[c]), products[g]);
    }
  }
  return products;
}

}  // namespace corbayes
