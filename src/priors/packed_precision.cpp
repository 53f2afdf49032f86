#include "priors/packed_precision.h"

namespace corbayes {

void pack_precision(const Matrix& precision, const Graph& graph, PackedMatrices& packed) {
  const Index order = graph.order();
  const Index size = order + graph.edge_count();
  const bool full = size == order * (order + 1) / 2;
  packed.size.push_back(static_cast<int>(size));
  int index = 0;
  for (Index j = 0; j < order; ++j) {
    for (Index i = 0; i <= j; ++i, ++index) {
      if (i != j && !graph.has_edge(j, i)) continue;
      if (!full) packed.index.push_back(index);
      packed.value.push_back(precision(i, j));
    }
  }
}

MatrixReader::MatrixReader(const PackedView& view)
    : rest_(view), precision_(view.order, view.order), edges_(view.order, view.order) {
  for (int j = 0; j < view.order; ++j) {
    for (int i = 0; i <= j; ++i) {
      rows_.push_back(i);
      columns_.push_back(j);
    }
  }
}

void MatrixReader::next() {
  const int size = *rest_.size++;
  const bool full = size == length(rows_);
  precision_.setZero();
  edges_.setZero();
  for (int entry = 0; entry < size; ++entry) {
    const int index = full ? entry : *rest_.index++;
    const int i = rows_.at(index);
    const int j = columns_[index];
    precision_(i, j) = precision_(j, i) = *rest_.value++;
    edges_(i, j) = edges_(j, i) = 1;
  }
  inverted_ = false;
}

const Matrix& MatrixReader::covariance() {
  if (!inverted_) {
    covariance_ = precision_;
    log_det_precision_ = invert_or_throw(covariance_);
    inverted_ = true;
  }
  return covariance_;
}

double MatrixReader::log_det_precision() {
  covariance();
  return log_det_precision_;
}

}  // namespace corbayes
