// A prior on all graphs as it stands in one chain, given any parameters of its own.
#ifndef CORBAYES_GRAPH_GRAPH_WEIGHTS_H_
#define CORBAYES_GRAPH_GRAPH_WEIGHTS_H_

#include <memory>

#include "graph/block_model.h"

namespace corbayes {

class GraphWeights {
 public:
  // `prior` must outlive this.
  explicit GraphWeights(const GraphPrior& prior);

  // What an edge adds to the log weight, apart from the weight of the graph's size.
  double of_edge(Index j, Index k) const {
    return blocks_ ? log_odds_(j, k) : prior_->edge_weight(j, k);
  }
  // The log odds of an edge in a graph that has some `others`.
  double log_odds(Index j, Index k, Index others) const {
    return size_log_odds(others) + of_edge(j, k);
  }
  double size_log_odds(Index others) const {
    return prior_->log_weight[others + 1] - prior_->log_weight[others];
  }

  // Whether the two are in different blocks.
  bool separates(Index j, Index k) const { return blocks_ && blocks_->separates(j, k); }

  // Moves the parameters, as BlockModel::update() does.
  void update(const Graph& graph, const Matrix& gains, Rng& rng);
  // The work of that, as MatrixSampler::cost() counts it.
  double cost() const;
  void record(Trace& trace) const;
  void visit(Archive& archive);

 private:
  friend class IndependentGraphs;

  void find_log_odds();

  const GraphPrior* prior_;
  std::unique_ptr<BlockModel> blocks_;  // Null if the prior has no parameters.
  Matrix log_odds_;
};

// Independent draws from a prior on all graphs, a pair at a time, so that a rejection sampler can
// give up on one early.
class IndependentGraphs {
 public:
  // `prior` must outlive this.
  explicit IndependentGraphs(const GraphPrior& prior);

  // Not if the prior has a weight for each edge, or limits the cliques.
  bool is_possible() const;
  void begin(Rng& rng);
  // The blocks of the draw that has begun.
  const GraphWeights& weights() const { return weights_; }
  // Draws whether the pair is joined. Each pair is asked once.
  bool joins(Index j, Index k, Rng& rng);
  // Once all have been, this says whether the graph is within the limit on its size. If it is, it
  // and its parameters are handed over.
  bool finish(Graph& graph, GraphWeights& weights);

 private:
  const GraphPrior& prior_;
  Index free_pairs_;
  Vector size_weights_;  // Cumulative, by the number of free edges.
  Graph graph_;
  GraphWeights weights_;
  Index edges_wanted_ = 0, pairs_left_ = 0;
};

}  // namespace corbayes

#endif  // CORBAYES_GRAPH_GRAPH_WEIGHTS_H_
