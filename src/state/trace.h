// The kept draws of one chain.
#ifndef CORBAYES_STATE_TRACE_H_
#define CORBAYES_STATE_TRACE_H_

#include <algorithm>
#include <cstddef>
#include <functional>
#include <string>
#include <vector>

#include "state/archive.h"

namespace corbayes {

// Symmetric matrices, one after another, by the stored entries of their upper triangles. Entry
// (i, j), i <= j, has index j (j + 1) / 2 + i. A full triangle has no indices.
struct PackedMatrices {
  std::vector<int> size;
  std::vector<int> index;
  std::vector<double> value;
};

struct Trace {
  void append(const std::string& family, double value) { families[family].push_back(value); }

  template <typename Dense>
  void append(const std::string& family, const Dense& values) {
    std::vector<double>& stored = families[family];
    stored.insert(stored.end(), values.data(), values.data() + values.size());
  }

  // For what is too large to keep draw by draw.
  template <typename Dense>
  void add_to_sum(const std::string& family, const Dense& values) {
    std::vector<double>& sum = sums[family];
    sum.resize(static_cast<std::size_t>(values.size()));
    std::transform(sum.begin(), sum.end(), values.data(), sum.begin(), std::plus<>());
  }

  std::size_t bytes() const {
    std::size_t numbers = matrices.value.size();
    for (const auto& family : families) numbers += family.second.size();
    return numbers * sizeof(double) + matrices.index.size() * sizeof(int);
  }

  Fields families;
  Fields sums;
  PackedMatrices matrices;
};

}  // namespace corbayes

#endif  // CORBAYES_STATE_TRACE_H_
