#include "models/responses/columns/column.h"
#include "models/responses/columns/rank_likelihood.h"

namespace corbayes {
namespace {

class RankColumn final : public LatentColumn {
 public:
  explicit RankColumn(const ColumnSpec& spec) {
    for (Index g = spec.first; g < spec.end; ++g) ranks_.emplace_back(spec.margin(g).y);
  }

  int cycles() const override { return 2; }
  double cell_cost() const override { return 0.06; }

  void start(std::vector<ColumnPart>& parts, Rng& rng) override {
    for (Index g = 0; g < length(parts); ++g) ranks_[g].start(parts[g].latent, rng);
  }

  void update(std::vector<ColumnPart>& parts, Rng& rng) override {
    for (Index g = 0; g < length(parts); ++g)
      ranks_[g].update(parts[g].centre, parts[g].sd, parts[g].latent, rng);
  }

 private:
  std::vector<RankedColumn> ranks_;
};

}  // namespace

std::unique_ptr<LatentColumn> rank_column(const ColumnSpec& spec) {
  return std::make_unique<RankColumn>(spec);
}

}  // namespace corbayes
