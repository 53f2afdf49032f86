// Stores each draw of a matrix by its free entries, and derives dense matrices on request.
#ifndef CORBAYES_PRIORS_STORED_MATRICES_H_
#define CORBAYES_PRIORS_STORED_MATRICES_H_

#include <optional>
#include <vector>

#include "graph/graph.h"
#include "state/trace.h"

namespace corbayes {

// What the stored entries are. A prior keeps to one, and names it in R.
enum class Encoding { kPrecision, kPac };

// A sampler whose graph is not the zero pattern of its precision records, under this name, a second
// precision matrix that has the graph. Edges and partial correlations are then read from that.
inline constexpr const char* kGraphMatrix = "graph";

// Appends one draw. Entries come in the order of their indices, the diagonal among them.
class MatrixWriter {
 public:
  MatrixWriter(Index order, PackedMatrices& packed) : order_(order), packed_(packed) {}
  void add(Index i, Index j, double value);
  void finish();

 private:
  Index order_;
  PackedMatrices& packed_;
  int size_ = 0;
};

// The entries on a graph, or all of them.
void pack_precision(const Matrix& precision, const Graph& graph, PackedMatrices& packed);
void pack_precision(const Matrix& precision, PackedMatrices& packed);

// Multiplies the rows and columns of the last draw by `factors`.
void rescale_last(const Vector& factors, PackedMatrices& packed);

// A view of stored draws in the layout of PackedMatrices.
struct PackedView {
  const int* size;
  const int* index;
  const double* value;
  Index draws;
  Index order;
  Encoding encoding;
};

// Steps through the draws. Each stands for a covariance D R D, where D is the identity under a
// correlation prior.
class MatrixReader {
 public:
  explicit MatrixReader(const PackedView& view);

  Index order() const { return view_.order; }
  // Moves to the next draw, the first on the first call.
  void next();

  // The stored entry (i, j), i <= j, if there is one. No dense matrix is formed.
  std::optional<double> stored(Index i, Index j) const;
  // Calls use(i, j, value) on each stored entry.
  template <typename Use>
  void for_each_stored(Use use) const {
    for (int entry = 0; entry < size_; ++entry) {
      const int index = is_full() ? entry : view_.index[entry];
      use(rows_.at(index), columns_[index], view_.value[entry]);
    }
  }

  const Matrix& precision();
  const Matrix& covariance();
  Matrix pac();
  double log_det_precision();

 private:
  bool is_full() const { return size_ == length(rows_); }
  Matrix dense() const;

  PackedView view_;  // From the current draw on.
  int size_ = 0;
  std::vector<int> rows_, columns_;  // Of each index.
  std::optional<Matrix> precision_, covariance_;
  double log_det_precision_ = 0;
};

}  // namespace corbayes

#endif  // CORBAYES_PRIORS_STORED_MATRICES_H_
