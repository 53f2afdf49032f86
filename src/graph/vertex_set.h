// A set of vertices in a fixed number of words, which the compiler can keep in registers.
#ifndef CORBAYES_GRAPH_VERTEX_SET_H_
#define CORBAYES_GRAPH_VERTEX_SET_H_

#include <array>
#include <cstdint>

#include "graph/graph.h"

namespace corbayes {

template <int kWords>
class VertexSet {
 public:
  using Word = Graph::Word;

  static VertexSet of(Index vertex) {
    return make([=](int w) { return vertex / 64 == w ? Word{1} << (vertex % 64) : 0; });
  }
  // The vertices 0, ..., count - 1.
  static VertexSet first(Index count) {
    return make([=](int w) {
      const Index own = count - Index{64} * w;
      return own >= 64 ? ~Word{0} : own <= 0 ? 0 : (Word{1} << own) - 1;
    });
  }
  // The graph's rows must have kWords words.
  static VertexSet neighbours(const Graph& graph, Index vertex) {
    return make([row = graph.row(0) + vertex * kWords](int w) { return row[w]; });
  }

  VertexSet operator|(const VertexSet& b) const {
    return make([&](int w) { return words_[w] | b.words_[w]; });
  }
  VertexSet operator&(const VertexSet& b) const {
    return make([&](int w) { return words_[w] & b.words_[w]; });
  }
  VertexSet operator-(const VertexSet& b) const {
    return make([&](int w) { return words_[w] & ~b.words_[w]; });
  }

  Word first_word() const { return words_[0]; }
  bool empty() const {
    Word any = 0;
    for (const Word word : words_) any |= word;
    return any == 0;
  }
  Index size() const {
    Index count = 0;
    for (const Word word : words_) {
      // The compiler's own count is a call, on processors that may lack the instruction.
      Word bits = word - ((word >> 1) & 0x5555555555555555U);
      bits = (bits & 0x3333333333333333U) + ((bits >> 2) & 0x3333333333333333U);
      count += static_cast<Index>(
          (((bits + (bits >> 4)) & 0x0F0F0F0F0F0F0F0FU) * 0x0101010101010101U) >> 56);
    }
    return count;
  }
  // Removes the lowest member, which must exist, and returns it.
  Index pop() {
    int w = 0;
    while (w + 1 < kWords && words_[w] == 0) ++w;
    const Index member = Index{64} * w + __builtin_ctzll(words_[w]);
    words_[w] &= words_[w] - 1;
    return member;
  }

  // Well mixed in its high bits. It is zero for the empty set, and one-to-one for a single word.
  std::uint64_t hash() const {
    std::uint64_t key = 0;
    for (const Word word : words_) {
      key = (key ^ (key >> 29) ^ word) * 0x9E3779B97F4A7C15U;
      key = (key ^ (key >> 32)) * 0xBF58476D1CE4E5B9U;
    }
    return key;
  }

 private:
  template <typename WordAt>
  static VertexSet make(WordAt word_at) {
    VertexSet set;
    for (int w = 0; w < kWords; ++w) set.words_[w] = word_at(w);
    return set;
  }

  std::array<Word, kWords> words_{};
};

}  // namespace corbayes

#endif  // CORBAYES_GRAPH_VERTEX_SET_H_
