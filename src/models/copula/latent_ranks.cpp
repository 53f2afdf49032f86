#include "models/copula/latent_ranks.h"

#include <utility>

namespace corbayes {

ObservedRanks::ObservedRanks(const Matrix& levels, Indices columns) : columns_(std::move(columns)) {
  for (Index a = 0; a < levels.cols(); ++a) ranked_.emplace_back(levels.col(a));
}

Matrix ObservedRanks::start(const Matrix& mean, Rng& rng) {
  Matrix table = mean;
  for (Index a = 0; a < length(columns_); ++a) ranked_[a].start(table.col(columns_[a]), rng);
  return table;
}

void ObservedRanks::update(const Matrix& /*mean*/, const Matrix& precision, Matrix& table,
                           Rng& rng) {
  for (Index a = 0; a < length(columns_); ++a) {
    centre_.setZero(table.rows());
    const double sd = add_conditional_mean(columns_[a], table, precision, centre_);
    ranked_[a].update(centre_, sd, table.col(columns_[a]), rng);
  }
}

}  // namespace corbayes
