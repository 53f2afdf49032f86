// The kept draws of one chain.
#ifndef CORBAYES_STATE_TRACE_H_
#define CORBAYES_STATE_TRACE_H_

#include <Eigen/Core>
#include <cstddef>
#include <map>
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

  std::size_t bytes() const { return value.size() * sizeof(double) + index.size() * sizeof(int); }
};

// The draws of a further matrix, whose order need not be that of the model's own.
struct NamedMatrices {
  std::ptrdiff_t order = 0;
  PackedMatrices packed;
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
    using Array = Eigen::Map<Eigen::ArrayXd>;
    Array(sum.data(), values.size()) +=
        Eigen::Map<const Eigen::ArrayXd>(values.data(), values.size());
  }

  // Where the draws of a further matrix go. Each draw must add one to every name.
  PackedMatrices& matrices_named(const std::string& name, std::ptrdiff_t order) {
    NamedMatrices& found = named[name];
    found.order = order;
    return found.packed;
  }

  std::size_t bytes() const {
    std::size_t total = matrices.bytes();
    for (const auto& family : families) total += family.second.size() * sizeof(double);
    for (const auto& entry : named) total += entry.second.packed.bytes();
    return total;
  }

  Fields families;
  Fields sums;
  PackedMatrices matrices;  // The matrix of the model's likelihood.
  std::map<std::string, NamedMatrices> named;
};

}  // namespace corbayes

#endif  // CORBAYES_STATE_TRACE_H_
