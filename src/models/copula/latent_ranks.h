// The columns of a Gaussian copula that have rank margins.
#ifndef CORBAYES_MODELS_COPULA_LATENT_RANKS_H_
#define CORBAYES_MODELS_COPULA_LATENT_RANKS_H_

#include <vector>

#include "models/copula/rank_likelihood.h"
#include "models/shared/observation.h"

namespace corbayes {

// Acts on some columns of a table of normal scores, whose mean is zero.
class ObservedRanks final : public Observation {
 public:
  // Column a of `levels` is column `columns[a]` of the table.
  ObservedRanks(const Matrix& levels, Indices columns);

  Matrix start(const Matrix& mean, Rng& rng) override;
  void update(const Matrix& mean, const Matrix& precision, Matrix& table, Rng& rng) override;
  int cycles() const override { return 2; }
  const Indices& columns() const { return columns_; }

 private:
  Indices columns_;
  std::vector<RankedColumn> ranked_;
  Vector centre_;
};

}  // namespace corbayes

#endif  // CORBAYES_MODELS_COPULA_LATENT_RANKS_H_
