// The planted partition model (Condon and Karp 2001). A pair within a block is joined with one
// probability, which is uniform. A pair between blocks is joined with a Beta(1, 2) share of that,
// so that the blocks are communities.
//
// The partition is that of a mixture of finite mixtures (Miller and Harrison 2018), whose shares
// are Dirichlet. It has one component with probability 1 / 2. Otherwise the number beyond the first
// is geometric, with the root of the order as its mean. The blocks are the components that have a
// vertex.
#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <vector>

#include "graph/block_model.h"
#include "math/slice.h"
#include "math/special.h"

namespace corbayes {
namespace {

// Of the components' shares. R/prior-blocks.R has the same value.
constexpr double kShareConcentration = 4;
constexpr int kSplitsPerUpdate = 2;

// What the blocks are learned from, as in BlockModel::update().
struct Network {
  const Graph& graph;
  const Matrix& gains;

  double gain(Index j, Index k) const { return gains.size() == 0 ? 0 : gains(j, k); }
};

struct BlockCounts {
  PairCount within, between;
  double gain = 0;  // Of the pairs within blocks.
};

struct BlockProbabilities {
  double within, between;

  double log_prior() const {
    const bool is_ordered = 0 < between && between < within && within < 1;
    return is_ordered ? std::log((1 - between / within) / within)
                      : -std::numeric_limits<double>::infinity();
  }
};

class LearnedBlocks final : public BlockModel {
 public:
  explicit LearnedBlocks(const GraphPrior& prior)
      : prior_(prior),
        labels_(prior.allowed.order(), 0),
        probabilities_{1 / static_cast<double>(order() + 1),
                       0.5 / static_cast<double>(order() + 1)} {}

  double probability(Index j, Index k) const override {
    return labels_[j] == labels_[k] ? probabilities_.within : probabilities_.between;
  }

  bool separates(Index j, Index k) const override { return labels_[j] != labels_[k]; }

  void update(const Graph& graph, const Matrix& gains, Rng& rng) override {
    const Network network{graph, gains};
    for (int turn = 0; turn < kSplitsPerUpdate; ++turn) split_or_merge(network, rng);
    move_vertices(network, rng);
    move_probabilities(count_pairs(network, labels_), rng);
  }

  // With the shares integrated out, the labels follow Polya's urn.
  void draw_from_prior(Rng& rng) override {
    const Index components =
        rng.uniform() < 0.5
            ? 1
            : 2 + static_cast<Index>(rng.exponential() / -std::log1p(-last_chance()));
    const double fresh = kShareConcentration * static_cast<double>(components);
    for (Index j = 0; j < order(); ++j) {
      const bool copies = rng.uniform() * (static_cast<double>(j) + fresh) > fresh;
      labels_[j] = copies ? labels_[rng.below(j)] : rng.below(components);
    }
    renumber(labels_);
    probabilities_.within = rng.uniform();
    probabilities_.between = probabilities_.within * (1 - std::sqrt(rng.uniform()));
  }

  void record(Trace& trace) const override {
    for (const Index label : labels_) trace.append("block", static_cast<double>(label + 1));
    trace.append("n_groups", static_cast<double>(block_sizes(labels_).size()));
    trace.append("within_prob", probabilities_.within);
    trace.append("between_prob", probabilities_.between);
  }

  void visit(Archive& archive) override {
    std::vector<double> labels(labels_.begin(), labels_.end());
    archive.field("block", labels);
    for (Index j = 0; j < order(); ++j) labels_[j] = Archive::as_count("block", labels[j], 0, j);
    renumber(labels_);
    archive.field("within_prob", probabilities_.within);
    archive.field("between_prob", probabilities_.between);
  }

 private:
  Index order() const { return length(labels_); }

  // That a component after the first is the last.
  double last_chance() const { return 1 / std::sqrt(static_cast<double>(order())); }
  double log_component_prior(double count) const {
    const double of_rest = std::log(last_chance()) + (count - 2) * std::log1p(-last_chance());
    return std::log(0.5) + (count == 1 ? 0 : of_rest);
  }

  // Numbers the blocks from zero, in the order of their first vertices.
  static void renumber(Indices& labels) {
    Indices numbers(1 + *std::max_element(labels.begin(), labels.end()), -1);
    Index count = 0;
    for (Index& label : labels) {
      if (numbers[label] < 0) numbers[label] = count++;
      label = numbers[label];
    }
  }

  static std::vector<double> block_sizes(const Indices& labels) {
    std::vector<double> sizes(1 + *std::max_element(labels.begin(), labels.end()));
    for (const Index label : labels) ++sizes[label];
    return sizes;
  }

  BlockCounts count_pairs(const Network& network, const Indices& labels) const {
    BlockCounts counts;
    for (Index k = 1; k < order(); ++k) {
      for (Index j = 0; j < k; ++j) {
        const bool is_within = labels[j] == labels[k];
        if (is_within) counts.gain += network.gain(j, k);
        if (prior_.is_free(k, j))
          (is_within ? counts.within : counts.between).add(network.graph.has_edge(k, j));
      }
    }
    return counts;
  }

  // Miller and Harrison's log V(t) for t blocks, a sum over the number k of components. The terms
  // that are left out are below the rounding error.
  double log_count_weight(Index blocks) {
    while (length(log_count_weights_) < blocks) {
      const double t = static_cast<double>(log_count_weights_.size()) + 1;
      Vector terms(static_cast<Index>((2 * t + 40) / last_chance()));
      for (Index unused = 0; unused < terms.size(); ++unused) {
        const double k = t + static_cast<double>(unused);
        terms(unused) = log_component_prior(k) + log_gamma(k + 1) - log_gamma(k - t + 1) +
                        log_gamma(kShareConcentration * k) -
                        log_gamma(kShareConcentration * k + static_cast<double>(order()));
      }
      const double peak = terms.maxCoeff();
      log_count_weights_.push_back(peak + std::log((terms.array() - peak).exp().sum()));
    }
    return log_count_weights_[blocks - 1];
  }

  double log_partition_prior(const Indices& labels) {
    const std::vector<double> sizes = block_sizes(labels);
    double total = log_count_weight(length(sizes));
    for (const double size : sizes)
      total += log_gamma(size + kShareConcentration) - log_gamma(kShareConcentration);
    return total;
  }

  // A Gibbs step for each vertex, which joins a block or starts one. A block that has been emptied
  // keeps its number until the end.
  void move_vertices(const Network& network, Rng& rng) {
    std::vector<double> sizes = block_sizes(labels_);
    Index blocks = length(sizes);
    const double of_edge = std::log(probabilities_.within / probabilities_.between);
    const double of_gap = std::log((1 - probabilities_.within) / (1 - probabilities_.between));
    for (Index j = 0; j < order(); ++j) {
      if (--sizes[labels_[j]] == 0) --blocks;
      const Index empty = std::find(sizes.begin(), sizes.end(), 0.0) - sizes.begin();
      if (empty == length(sizes)) sizes.push_back(0);
      log_weights_.resize(length(sizes));
      for (Index b = 0; b < length(sizes); ++b) {
        log_weights_(b) = sizes[b] > 0 || b == empty ? std::log(sizes[b] + kShareConcentration)
                                                     : -std::numeric_limits<double>::infinity();
      }
      log_weights_(empty) += log_count_weight(blocks + 1) - log_count_weight(blocks);
      for (Index k = 0; k < order(); ++k) {
        log_weights_(labels_[k]) += network.gain(k, j);
        if (prior_.is_free(j, k))
          log_weights_(labels_[k]) += network.graph.has_edge(j, k) ? of_edge : of_gap;
      }
      labels_[j] = rng.choose(log_weights_);
      if (sizes[labels_[j]]++ == 0) ++blocks;
    }
    renumber(labels_);
  }

  void move_probabilities(const BlockCounts& counts, Rng& rng) {
    for (double* const probability : {&probabilities_.within, &probabilities_.between}) {
      const auto log_density = [&](double value) {
        *probability = value;
        const double prior = probabilities_.log_prior();
        if (!std::isfinite(prior)) return prior;
        return prior + counts.within.log_likelihood(probabilities_.within) +
               counts.between.log_likelihood(probabilities_.between);
      };
      slice_step(*probability, 1, log_density, rng, 1);
    }
  }

  // The sequentially allocated move of Dahl and Newcomb (2022). The two probabilities are proposed
  // from their laws under uniform priors, so the ratio has those laws' constants.
  void split_or_merge(const Network& network, Rng& rng) {
    const Index first = rng.below(order());
    const Index second = (first + 1 + rng.below(order() - 1)) % order();
    const bool splits = labels_[first] == labels_[second];
    Indices proposed = labels_;
    const double log_allocation = allocate(network, {first, second}, proposed, rng);
    if (!splits) std::replace(proposed.begin(), proposed.end(), labels_[second], labels_[first]);
    renumber(proposed);

    const BlockCounts counts = count_pairs(network, proposed);
    const BlockProbabilities probabilities{counts.within.draw_probability(rng),
                                           counts.between.draw_probability(rng)};
    const auto log_weight = [&](const Indices& labels, const BlockCounts& own,
                                const BlockProbabilities& at) {
      return log_partition_prior(labels) + own.within.log_evidence() + own.between.log_evidence() +
             own.gain + at.log_prior();
    };
    const double log_ratio = log_weight(proposed, counts, probabilities) -
                             log_weight(labels_, count_pairs(network, labels_), probabilities_) +
                             (splits ? -log_allocation : log_allocation);
    if (!(log_ratio + rng.exponential() > 0)) return;
    labels_ = proposed;
    probabilities_ = probabilities;
  }

  // The other vertices in the blocks of two `anchors` join one or the other in a random order,
  // drawn by the edges that they have there beyond the mean. If the anchors share a block, this
  // splits it in `labels`. Either way it returns the log probability of the two blocks.
  double allocate(const Network& network, const std::array<Index, 2>& anchors, Indices& labels,
                  Rng& rng) const {
    const std::array<Index, 2> old = {labels[anchors[0]], labels[anchors[1]]};
    Indices members(anchors.begin(), anchors.end());
    for (Index j = 0; j < order(); ++j) {
      if (j == anchors[0] || j == anchors[1] || (labels[j] != old[0] && labels[j] != old[1]))
        continue;
      members.push_back(j);
      std::swap(members.back(), members[2 + rng.below(length(members) - 2)]);
    }
    const double contrast = 0.5 + 2.5 * rng.uniform();
    const auto affinity = [&](Index j, Index k) {
      return network.graph.has_edge(j, k) ? contrast + network.gain(k, j) : 0;
    };
    double mean_affinity = 0;
    for (Index b = 1; b < length(members); ++b) {
      for (Index a = 0; a < b; ++a) mean_affinity += affinity(members[b], members[a]);
    }
    mean_affinity /= static_cast<double>(members.size() * (members.size() - 1)) / 2;
    const bool splits = old[0] == old[1];
    if (splits) labels[anchors[1]] = order();

    double log_probability = 0;
    for (Index b = 2; b < length(members); ++b) {
      const Index j = members[b];
      std::array<double, 2> sizes{kShareConcentration, kShareConcentration};
      double lean = 0;  // Towards the second anchor.
      for (Index a = 0; a < b; ++a) {
        const bool is_second = labels[members[a]] != old[0];
        ++sizes[is_second ? 1 : 0];
        lean += (is_second ? 1 : -1) * (affinity(j, members[a]) - mean_affinity);
      }
      const double log_odds = std::clamp(lean + std::log(sizes[1] / sizes[0]), -30.0, 30.0);
      if (splits && rng.uniform() * (1 + std::exp(-log_odds)) < 1) labels[j] = order();
      log_probability -= std::log1p(std::exp(labels[j] == old[0] ? log_odds : -log_odds));
    }
    return log_probability;
  }

  const GraphPrior& prior_;
  Indices labels_;
  BlockProbabilities probabilities_;
  std::vector<double> log_count_weights_;
  Vector log_weights_;
};

}  // namespace

std::unique_ptr<BlockModel> learned_blocks(const GraphPrior& prior) {
  return std::make_unique<LearnedBlocks>(prior);
}

}  // namespace corbayes
