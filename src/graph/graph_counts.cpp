#include "graph/graph_counts.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <utility>
#include <vector>

#include "graph/cliques.h"
#include "graph/decomposable_search.h"
#include "graph/edge_count_posterior.h"

namespace corbayes {

// A Gray code reaches each set from the last by one toggle.
Vector exact_log_graph_counts(const GraphPrior& prior) {
  Graph graph = prior.required;
  std::vector<std::pair<Index, Index>> free;
  for (Index k = 1; k < graph.order(); ++k) {
    for (Index j = 0; j < k; ++j) {
      if (prior.is_free(j, k)) free.emplace_back(j, k);
    }
  }
  const Index least = graph.edge_count();
  Vector counts = Vector::Zero(prior.max_edges - least + 1);
  for (std::uint64_t step = 0; step < std::uint64_t{1} << free.size(); ++step) {
    if (step > 0) {
      const auto [j, k] = free[__builtin_ctzll(step)];
      graph.toggle(j, k);
    }
    if (graph.edge_count() > prior.max_edges) continue;
    const Cliques cliques = perfect_cliques(graph);
    const bool narrow = std::all_of(cliques.begin(), cliques.end(), [&](const Clique& clique) {
      return clique.size() <= prior.max_clique;
    });
    if (narrow && is_clique_sequence(graph, cliques)) ++counts(graph.edge_count() - least);
  }
  return counts.unaryExpr([](double count) { return std::log(count); });
}

Vector simulated_log_graph_counts(const GraphPrior& prior, Index sweeps_per_count,
                                  const std::function<void()>& pause) {
  Rng rng(0, 0);
  const auto walk = collapsed_walk(prior, {[](const Indices& /*members*/) { return 0.0; }});
  const CountRange range{prior.required.edge_count(), prior.max_edges};
  EdgeCountPosterior count_posterior(std::vector<double>(prior.log_weight.size()), range,
                                     sweeps_per_count);
  ScoredGraph at{random_graph(prior, range.least, rng)};
  for (Index step = 0; !count_posterior.finished(); ++step) {
    if (step % 64 == 0) pause();
    advance_estimate(count_posterior, 1, *walk, at, rng);
  }
  return count_posterior.log_probs();
}

}  // namespace corbayes
