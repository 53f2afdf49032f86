#include "models/copula/latent_ranks.h"

#include <vector>

#include "models/copula/rank_likelihood.h"

namespace corbayes {
namespace {

class ObservedRanks final : public Observation {
 public:
  ObservedRanks(RowsInGroups& groups, Rng& rng) : columns_(groups.size()) {
    for (Index g = 0; g < groups.size(); ++g) {
      groups[g].table = groups[g].y;
      for (Index j = 0; j < groups[g].y.cols(); ++j)
        columns_[g].emplace_back(groups[g].y.col(j)).start(groups[g].table.col(j), rng);
    }
  }

  void update(RowsInGroups& groups, const GroupMatrices& matrices, Rng& rng) override {
    for (Index g = 0; g < groups.size(); ++g) {
      Matrix& table = groups[g].table;
      for (Index j = 0; j < table.cols(); ++j) {
        centre_.setZero(table.rows());
        const double sd = add_conditional_mean(j, table, matrices.of(g).precision(), centre_);
        columns_[g][j].update(centre_, sd, table.col(j), rng);
      }
    }
  }

  int cycles() const override { return 2; }

 private:
  std::vector<std::vector<RankedColumn>> columns_;
  Vector centre_;
};

}  // namespace

std::unique_ptr<Observation> observe_ranks(RowsInGroups& groups, Rng& rng) {
  return std::make_unique<ObservedRanks>(groups, rng);
}

}  // namespace corbayes
