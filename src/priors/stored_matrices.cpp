#include "priors/stored_matrices.h"

#include <algorithm>
#include <cmath>

#include "math/partial_autocorrelation.h"

namespace corbayes {
namespace {

int packed_index(Index i, Index j) { return static_cast<int>(j * (j + 1) / 2 + i); }

}  // namespace

void MatrixWriter::add(Index i, Index j, double value) {
  packed_.index.push_back(packed_index(i, j));
  packed_.value.push_back(value);
  ++size_;
}

void MatrixWriter::finish() {
  packed_.size.push_back(size_);
  if (size_ == packed_index(0, order_)) packed_.index.resize(packed_.index.size() - size_);
}

void pack_precision(const Matrix& precision, const Graph& graph, PackedMatrices& packed) {
  if (graph.edge_count() == packed_index(0, graph.order() - 1)) {
    pack_precision(precision, packed);
    return;
  }
  MatrixWriter writer(graph.order(), packed);
  Indices neighbours;
  for (Index j = 0; j < graph.order(); ++j) {
    graph.neighbours(j, neighbours);
    for (const Index i : neighbours) {
      if (i < j) writer.add(i, j, precision(i, j));
    }
    writer.add(j, j, precision(j, j));
  }
  writer.finish();
}

void pack_precision(const Matrix& precision, PackedMatrices& packed) {
  for (Index j = 0; j < precision.cols(); ++j) {
    packed.value.insert(packed.value.end(), &precision(0, j), &precision(0, j) + j + 1);
  }
  packed.size.push_back(packed_index(0, precision.cols()));
}

void rescale_last(const Vector& factors, PackedMatrices& packed) {
  const int size = packed.size.back();
  const bool full = size == packed_index(0, factors.size());
  double* value = &packed.value[packed.value.size() - size];
  Index j = 0;
  for (int entry = 0; entry < size; ++entry) {
    const int index = full ? entry : packed.index[packed.index.size() - size + entry];
    while (index >= packed_index(0, j + 1)) ++j;
    value[entry] *= factors(j) * factors(index - packed_index(0, j));
  }
}

MatrixReader::MatrixReader(const PackedView& view) : view_(view) {
  for (int j = 0; j < view.order; ++j) {
    for (int i = 0; i <= j; ++i) {
      rows_.push_back(i);
      columns_.push_back(j);
    }
  }
}

void MatrixReader::next() {
  if (!is_full()) view_.index += size_;
  view_.value += size_;
  size_ = *view_.size++;
  precision_.reset();
  covariance_.reset();
}

std::optional<double> MatrixReader::stored(Index i, Index j) const {
  const int index = packed_index(i, j);
  if (is_full()) return view_.value[index];
  const int* found = std::lower_bound(view_.index, view_.index + size_, index);
  if (found == view_.index + size_ || *found != index) return std::nullopt;
  return view_.value[found - view_.index];
}

Matrix MatrixReader::dense() const {
  Matrix result = Matrix::Zero(view_.order, view_.order);
  for_each_stored([&](Index i, Index j, double value) { result(i, j) = result(j, i) = value; });
  return result;
}

const Matrix& MatrixReader::precision() {
  if (!precision_)
    precision_ = view_.encoding == Encoding::kPac ? pac_to_precision(dense()) : dense();
  return *precision_;
}

const Matrix& MatrixReader::covariance() {
  if (covariance_) return *covariance_;
  if (view_.encoding == Encoding::kPac) return covariance_.emplace(pac_to_correlation(dense()));
  log_det_precision_ = invert_or_throw(covariance_.emplace(precision()));
  return *covariance_;
}

Matrix MatrixReader::pac() {
  if (view_.encoding == Encoding::kPac) return dense();
  return correlation_to_pac(to_correlation(covariance()));
}

double MatrixReader::log_det_precision() {
  if (view_.encoding == Encoding::kPrecision) {
    covariance();
    return log_det_precision_;
  }
  double total = 0;
  for_each_stored([&](Index i, Index j, double pac) {
    if (i != j) total -= std::log((1 - pac) * (1 + pac));
  });
  return total;
}

}  // namespace corbayes
