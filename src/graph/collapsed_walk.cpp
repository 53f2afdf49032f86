#include "graph/collapsed_walk.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <tuple>
#include <utility>

#include "graph/cliques.h"
#include "graph/toggle_acceptance.h"
#include "graph/vertex_set.h"

namespace corbayes {
namespace {

// A transfer needs sets that are seldom remembered, and costs as much as one vertex's toggles.
constexpr Index kVerticesPerTransfer = 12;

// Between vertices with more common neighbours than this, it costs more than it gains.
constexpr Index kMostTransferNeighbours = 10;
// With fewer common neighbours than this, an edge's sets are cheap and often remembered.
constexpr Index kLeastSweptNeighbours = 8;

// A table of scores in which a new set simply takes the place of an old one. What it holds has no
// effect on any result, so it is no part of a chain's state.
template <typename Set>
class RememberedScores {
 public:
  RememberedScores(SetScore score, Index order)
      : score_(std::move(score)),
        bits_(std::min<Index>(order + 2, 18)),
        entries_(Index{1} << bits_) {}

  // A large table is slow to read, unless many of its entries are asked for at once.
  void prefetch(Set set) const { __builtin_prefetch(&entries_[set.hash() >> (64 - bits_)]); }

  double operator()(Set set) {
    const std::uint64_t key = set.hash();
    Entry& entry = entries_[key >> (64 - bits_)];
    if (entry.key != key) entry = {key, find(set)};
    return entry.score;
  }

 private:
  struct Entry {
    std::uint64_t key = 0;  // That of the empty set.
    double score = 0;
  };

  double find(Set set) {
    members_.clear();
    while (!set.empty()) members_.push_back(set.pop());
    return members_.empty() ? 0 : score_(members_);
  }

  SetScore score_;
  Index bits_;
  std::vector<Entry> entries_;
  Indices members_;
};

template <int kWords>
class WordWalk final : public CollapsedWalk {
 public:
  using Set = VertexSet<kWords>;

  WordWalk(const GraphPrior& prior, CollapsedScore score)
      : prior_(prior),
        order_(prior.allowed.order()),
        everything_(Set::first(order_)),
        scores_(std::move(score.of_set), order_),
        swept_(kWords == 1 ? std::move(score.of_edges) : nullptr) {}

  void sweep(ScoredGraph& at, const GraphLaw& law, Rng& rng) override {
    if (swept_) swept_->restart();
    for (Index j = 0; j < order_; ++j) toggle_edges(j, at, law, rng);
    for (Index done = 0; done <= order_ / kVerticesPerTransfer; ++done) {
      transfer_edges(rng.below(order_), at, law.power, rng);
    }
  }

  ToggleRates rates(const Graph& graph, const GraphLaw& law) override {
    ToggleRates sums;
    const Index count = graph.edge_count();
    if (swept_) swept_->restart();
    for (Index j = 0; j < order_; ++j) {
      for (Set rest = legal_toggles(graph, j, everything_); !rest.empty();) {
        const Index k = rest.pop();
        if (is_swept(row(graph, j) & row(graph, k)) ? is_left_to_other_end(graph, j, k) : k > j)
          continue;
        const double evidence = law.power * edge_score(graph, j, k);
        if (graph.has_edge(j, k)) {
          sums.deletions += 1 / (1 + std::exp(evidence + law.rise(count - 1)));
        } else {
          sums.additions += 1 / (1 + std::exp(-evidence - law.rise(count)));
        }
      }
    }
    return sums;
  }

  double score(const Graph& graph) override {
    return graph_score(graph, [this](const Indices& members) {
      Set set;
      for (const Index member : members) set = set | Set::of(member);
      return scores_(set);
    });
  }

  // Dense graphs have large cliques, whose scores are seldom remembered, and are expensive unless
  // there is an edge score.
  double cost(Index edges) const override {
    const auto pairs = static_cast<double>(order_ * order_);
    const auto count = static_cast<double>(edges);
    return 0.015 * pairs +
           (swept_ ? 0.0003 * count * count : 0.05 * count + 6e-6 * std::pow(count, 3));
  }

 private:
  static Set row(const Graph& graph, Index j) { return Set::neighbours(graph, j); }
  Set free_ends(Index j) const { return row(prior_.allowed, j) - row(prior_.required, j); }

  // A pair with many common neighbours is weighed from one end alone: that with fewer neighbours,
  // or else the lower. A toggle of the pair does not change which that is.
  bool is_left_to_other_end(const Graph& graph, Index j, Index k) const {
    return is_swept(row(graph, j) & row(graph, k)) &&
           row(graph, k).size() + (k > j ? 1 : 0) <= row(graph, j).size();
  }
  bool is_swept(Set common) const { return swept_ && common.size() >= kLeastSweptNeighbours; }

  double edge_score(const Graph& graph, Index j, Index k) {
    const Set common = row(graph, j) & row(graph, k);
    if (!is_swept(common)) return remembered_edge_score(common, j, k);
    return swept_->of_edge(common.first_word(), j, k, graph.has_edge(j, k)) +
           prior_.edge_weight(j, k);
  }

  double remembered_edge_score(Set common, Index j, Index k) {
    const Set with_j = common | Set::of(j);
    return scores_(with_j | Set::of(k)) - scores_(with_j) - scores_(common | Set::of(k)) +
           scores_(common);
  }

  void prefetch_edge(const Graph& graph, Index j, Index k) const {
    const Set common = row(graph, j) & row(graph, k);
    for (const Set set : {common, common | Set::of(j)}) {
      scores_.prefetch(set);
      scores_.prefetch(set | Set::of(k));
    }
  }

  // The vertices that `start` reaches inside `within`; `border` gets their neighbours outside it.
  static Set component(const Graph& graph, Index start, Set within, Set& border) {
    Set reached = Set::of(start);
    Set near;
    for (Set fresh = reached; !fresh.empty(); reached = reached | fresh) {
      while (!fresh.empty()) near = near | row(graph, fresh.pop());
      fresh = (near & within) - reached;
    }
    border = near - within;
    return reached;
  }

  // A neighbour of j may be dropped if it is simplicial among them. Each component of the vertices
  // not next to j has a complete border, and j may join those that are next to all of it.
  Set legal_toggles(const Graph& graph, Index j, Set among) const {
    const Set near = row(graph, j);
    among = among & free_ends(j);
    Set legal;
    Set complete;  // The last set that was found to be so, which the next often is part of.
    for (Set rest = near & among; !rest.empty();) {
      const Index k = rest.pop();
      Set common = near & row(graph, k);
      if ((common - complete).empty()) {
        legal = legal | Set::of(k);
        continue;
      }
      const Set members = common | Set::of(k);
      Set unjoined;
      while (!common.empty() && unjoined.empty()) {
        const Index member = common.pop();
        unjoined = common - row(graph, member);
      }
      if (!unjoined.empty()) continue;
      legal = legal | Set::of(k);
      complete = members;
    }
    if (graph.edge_count() == prior_.max_edges) return legal;
    const Set far = everything_ - near - Set::of(j);
    for (Set rest = far & among; !rest.empty();) {
      Set border;
      Set joinable = component(graph, rest.pop(), far, border);
      rest = rest - joinable;
      if (prior_.max_clique < order_ && border.size() + 2 > prior_.max_clique) continue;
      while (!border.empty()) joinable = joinable & row(graph, border.pop());
      legal = legal | joinable;
    }
    return legal & among;
  }

  void toggle_edges(Index j, ScoredGraph& at, const GraphLaw& law, Rng& rng) {
    Graph& graph = at.graph;
    const Set legal = legal_toggles(graph, j, everything_);
    for (Set rest = legal; !rest.empty();) prefetch_edge(graph, j, rest.pop());
    for (Set rest = legal; !rest.empty();) {
      const Index k = rest.pop();
      if (is_left_to_other_end(graph, j, k)) continue;
      const Index count = graph.edge_count();
      const Index step = graph.has_edge(j, k) ? -1 : 1;
      const double rise = law.log_weight[count + step] - law.log_weight[count];
      const double gain = static_cast<double>(step) * edge_score(graph, j, k);
      if (!accept_graph_move(law.power * gain + rise, rng)) continue;
      graph.toggle(j, k);
      at.score += gain;
      rest = legal_toggles(graph, j, everything_ - Set::first(k + 1));
    }
  }

  // For a random neighbour b of a, remove both and their common neighbours. What is left falls into
  // components, each glued to the removed part along a complete set that has at most one of a and
  // b. Those two are alike in that part, so a component's edges to one may all pass to the other.
  // That keeps the graph decomposable, its cliques' sizes and its components, and undoes itself.
  // Single toggles would have to add every new edge before they dropped an old one.
  void transfer_edges(Index a, ScoredGraph& at, double power, Rng& rng) {
    const Index degree = row(at.graph, a).size();
    if (degree == 0) return;
    Set choices = row(at.graph, a);
    for (Index skipped = rng.below(degree); skipped > 0; --skipped) choices.pop();
    const Index b = choices.pop();
    if ((row(at.graph, a) & row(at.graph, b)).size() > kMostTransferNeighbours) return;
    const Set pair = Set::of(a) | Set::of(b);
    const Set outside = everything_ - (row(at.graph, a) & row(at.graph, b)) - pair;
    for (Set rest = (row(at.graph, a) | row(at.graph, b)) & outside; !rest.empty();) {
      Set border;
      const Set part = component(at.graph, rest.pop(), outside, border);
      rest = rest - part;
      const bool from_a = !(border & Set::of(a)).empty();
      const Index from = from_a ? a : b;
      const Index to = from_a ? b : a;
      Set moved = part & row(at.graph, from);
      if (!(moved - (free_ends(a) & free_ends(b))).empty()) continue;
      const double gain = transfer_score(at.graph, moved, border - pair, from, to);
      // The reverse move picks b among a's new number of neighbours.
      const auto before = static_cast<double>(row(at.graph, a).size());
      const auto after = before + static_cast<double>(from_a ? -moved.size() : moved.size());
      if (power * gain < -40 || !accept_graph_move(power * gain + std::log(before / after), rng))
        continue;
      at.score += gain;
      while (!moved.empty()) {
        const Index vertex = moved.pop();
        at.graph.toggle(from, vertex);
        at.graph.toggle(to, vertex);
      }
    }
  }

  // In a perfect order that starts with the border, each moved vertex changes one of its parents.
  double transfer_score(const Graph& graph, Set moved, Set earlier, Index from, Index to) {
    double gain = 0;
    while (!moved.empty()) {
      Index next = 0;
      Index most = -1;
      for (Set rest = moved; !rest.empty();) {
        const Index vertex = rest.pop();
        const Index parents = (row(graph, vertex) & earlier).size();
        if (parents > most) std::tie(next, most) = std::pair(vertex, parents);
      }
      const Set parents = row(graph, next) & earlier;
      const auto given = [&](Index hub) {
        const Set all = parents | Set::of(hub);
        return scores_(all | Set::of(next)) - scores_(all);
      };
      gain += given(to) - given(from);
      earlier = earlier | Set::of(next);
      moved = moved - Set::of(next);
    }
    return gain;
  }

  const GraphPrior& prior_;
  Index order_;
  Set everything_;
  RememberedScores<Set> scores_;
  std::shared_ptr<EdgeScore> swept_;
};

}  // namespace

double graph_score(const Graph& graph, const SetScore& score) {
  double total = 0;
  for (Clique& clique : perfect_cliques(graph)) {
    total += score(clique.members);
    clique.members.resize(clique.separator);
    if (clique.separator > 0) total -= score(clique.members);
  }
  return total;
}

void visit_scored(Archive& archive, ScoredGraph& at, const std::string& name) {
  visit_graph(archive, at.graph, name);
  archive.field(name + "_score", at.score);
}

std::unique_ptr<CollapsedWalk> collapsed_walk(const GraphPrior& prior, CollapsedScore score) {
  if (prior.allowed.order() <= 64) return std::make_unique<WordWalk<1>>(prior, std::move(score));
  return std::make_unique<WordWalk<2>>(prior, std::move(score));
}

}  // namespace corbayes
