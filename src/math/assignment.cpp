#include "math/assignment.h"

#include <utility>
#include <vector>

namespace corbayes {

// Rows join one at a time. The prices keep every reduced cost non-negative, and zero on a match.
Indices cheapest_assignment(const Matrix& cost) {
  constexpr Index kNone = -1;
  const Index size = cost.rows();
  Indices column_of(size, kNone);
  Indices row_of(size, kNone);
  Vector price = Vector::Zero(size);
  for (Index start = 0; start < size; ++start) {
    Vector distance = cost.row(start).transpose() - price;
    Indices reached_from(size, start);
    std::vector<bool> settled(size, false);
    Index nearest = kNone;
    while (true) {
      nearest = kNone;
      for (Index k = 0; k < size; ++k) {
        if (!settled[k] && (nearest == kNone || distance(k) < distance(nearest))) nearest = k;
      }
      settled[nearest] = true;
      const Index row = row_of[nearest];
      if (row == kNone) break;
      for (Index k = 0; k < size; ++k) {
        const double through =
            distance(nearest) + cost(row, k) - price(k) - cost(row, nearest) + price(nearest);
        if (settled[k] || through >= distance(k)) continue;
        distance(k) = through;
        reached_from[k] = row;
      }
    }
    for (Index k = 0; k < size; ++k) {
      if (settled[k]) price(k) += distance(k) - distance(nearest);
    }
    while (nearest != kNone) {
      row_of[nearest] = reached_from[nearest];
      std::swap(column_of[row_of[nearest]], nearest);
    }
  }
  return column_of;
}

}  // namespace corbayes
