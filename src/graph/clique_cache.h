// Work shared by the deletions of a large clique's edges. Each needs the regression of two members
// on the rest, which costs O(q^3) afresh but O(q) from the clique's inverse.
#ifndef CORBAYES_GRAPH_CLIQUE_CACHE_H_
#define CORBAYES_GRAPH_CLIQUE_CACHE_H_

#include <algorithm>
#include <iterator>
#include <map>

#include "math/linalg.h"

namespace corbayes {

// With fewer common neighbours than this, the direct regression is the cheaper.
inline constexpr Index kLeastCachedNeighbours = 10;

template <typename Value>
class CliqueCache {
 public:
  struct Found {
    const Value& value;
    Index j, k;  // Their places among the clique's sorted members.
  };

  // The value for the clique of j < k and their sorted `common` neighbours, from `make(members)`
  // if it is not held yet.
  template <typename Make>
  Found find(Index j, Index k, const Indices& common, Make make) {
    members_ = common;
    const Index j_place = insert(j);
    const Index k_place = insert(k);
    auto entry = held_.find(members_);
    if (entry == held_.end()) {
      if (held_.size() >= kCapacity) held_.clear();
      entry = held_.emplace(members_, make(members_)).first;
    }
    return {entry->second, j_place, k_place};
  }

  // Drops every clique that has both j and k.
  void forget(Index j, Index k) {
    for (auto entry = held_.begin(); entry != held_.end();) {
      const Indices& members = entry->first;
      const bool stale = std::binary_search(members.begin(), members.end(), j) &&
                         std::binary_search(members.begin(), members.end(), k);
      entry = stale ? held_.erase(entry) : std::next(entry);
    }
  }

  void clear() { held_.clear(); }

 private:
  static constexpr std::size_t kCapacity = 64;

  Index insert(Index vertex) {
    const auto place =
        members_.insert(std::lower_bound(members_.begin(), members_.end(), vertex), vertex);
    return place - members_.begin();
  }

  std::map<Indices, Value> held_;
  Indices members_;
};

// The rows and columns j and k of `a`.
inline Eigen::Matrix2d pair_block(const Matrix& a, Index j, Index k) {
  return (Eigen::Matrix2d() << a(j, j), a(j, k), a(k, j), a(k, k)).finished();
}

// The covariance of j and k given the other members, from the clique's inverse.
inline Eigen::Matrix2d conditional_pair(const Matrix& inverse, Index j, Index k) {
  const double det = inverse(j, j) * inverse(k, k) - inverse(j, k) * inverse(j, k);
  const double cross = -inverse(j, k);
  return (Eigen::Matrix2d() << inverse(k, k), cross, cross, inverse(j, j)).finished() / det;
}

}  // namespace corbayes

#endif  // CORBAYES_GRAPH_CLIQUE_CACHE_H_
