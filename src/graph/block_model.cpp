#include "graph/block_model.h"

#include <algorithm>
#include <cmath>
#include <vector>

#include "math/special.h"

namespace corbayes {
namespace {

class GivenBlocks final : public BlockModel {
 public:
  explicit GivenBlocks(const GraphPrior& prior) : prior_(prior), blocks_(*prior.blocks) {
    const Index count = 1 + *std::max_element(blocks_.begin(), blocks_.end());
    probabilities_.setConstant(count * (count + 1) / 2, 0.5);
  }

  double probability(Index j, Index k) const override { return probabilities_(block_pair(j, k)); }

  bool separates(Index j, Index k) const override { return blocks_[j] != blocks_[k]; }

  void update(const Graph& graph, const Matrix& /*gains*/, Rng& rng) override {
    std::vector<PairCount> counts(probabilities_.size());
    for (Index k = 1; k < graph.order(); ++k) {
      for (Index j = 0; j < k; ++j) {
        if (prior_.is_free(k, j)) counts[block_pair(j, k)].add(graph.has_edge(k, j));
      }
    }
    for (Index c = 0; c < length(counts); ++c) probabilities_(c) = counts[c].draw_probability(rng);
  }

  void draw_from_prior(Rng& rng) override {
    for (Index c = 0; c < probabilities_.size(); ++c) probabilities_(c) = rng.uniform();
  }

  void record(Trace& trace) const override { trace.append("block_prob", probabilities_); }
  void visit(Archive& archive) override { archive.field("block_prob", probabilities_); }

 private:
  // The blocks a <= b have the place b (b + 1) / 2 + a.
  Index block_pair(Index j, Index k) const {
    const auto [a, b] = std::minmax(blocks_[j], blocks_[k]);
    return b * (b + 1) / 2 + a;
  }

  const GraphPrior& prior_;
  const Indices& blocks_;
  Vector probabilities_;
};

}  // namespace

std::unique_ptr<BlockModel> given_blocks(const GraphPrior& prior) {
  return std::make_unique<GivenBlocks>(prior);
}

double PairCount::log_likelihood(double probability) const {
  return edges * std::log(probability) + (pairs - edges) * std::log1p(-probability);
}

double PairCount::log_evidence() const {
  return log_gamma(1 + edges) + log_gamma(1 + pairs - edges) - log_gamma(2 + pairs);
}

double PairCount::draw_probability(Rng& rng) const {
  const double joined = rng.chi_squared(2 * (1 + edges));
  return joined / (joined + rng.chi_squared(2 * (1 + pairs - edges)));
}

}  // namespace corbayes
