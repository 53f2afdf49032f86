// Stochastic block models (Holland, Laskey and Leinhardt 1983): each free pair of vertices is
// joined independently, with a probability that depends on their blocks.
#ifndef CORBAYES_GRAPH_BLOCK_MODEL_H_
#define CORBAYES_GRAPH_BLOCK_MODEL_H_

#include <memory>

#include "graph/graph_prior.h"
#include "math/random.h"
#include "state/trace.h"

namespace corbayes {

// The parameters of a block model in one chain.
class BlockModel {
 public:
  virtual ~BlockModel() = default;
  virtual double probability(Index j, Index k) const = 0;
  virtual bool separates(Index j, Index k) const = 0;
  // One transition that keeps the law of the parameters given the graph. Unless it is empty,
  // `gains` has what each pair adds to the log likelihood by being within a block.
  virtual void update(const Graph& graph, const Matrix& gains, Rng& rng) = 0;
  virtual void draw_from_prior(Rng& rng) = 0;
  virtual void record(Trace& trace) const = 0;
  virtual void visit(Archive& archive) = 0;
};

// In both, `prior` must outlive the result.
//
// Each pair of the prior's blocks, and each block with itself, has a uniform probability.
std::unique_ptr<BlockModel> given_blocks(const GraphPrior& prior);
// The planted partition model, with an unknown number of blocks.
std::unique_ptr<BlockModel> learned_blocks(const GraphPrior& prior);

// How many free pairs of some kind there are, and how many of them are joined.
struct PairCount {
  double pairs = 0, edges = 0;

  void add(bool is_joined) {
    ++pairs;
    edges += is_joined ? 1 : 0;
  }
  double log_likelihood(double probability) const;
  // These two are under a uniform prior on the probability.
  double log_evidence() const;
  double draw_probability(Rng& rng) const;
};

}  // namespace corbayes

#endif  // CORBAYES_GRAPH_BLOCK_MODEL_H_
