// Stores a precision matrix by its diagonal and its edges, and derives dense matrices on request.
#ifndef CORBAYES_PRIORS_PACKED_PRECISION_H_
#define CORBAYES_PRIORS_PACKED_PRECISION_H_

#include <vector>

#include "graph/graph.h"
#include "state/trace.h"

namespace corbayes {

void pack_precision(const Matrix& precision, const Graph& graph, PackedMatrices& packed);

// A view of stored draws in the layout of PackedMatrices.
struct PackedView {
  const int* size;
  const int* index;
  const double* value;
  Index draws;
  Index order;
};

// Steps through the draws. Each is a precision matrix K = (D R D)^-1, where D is the identity
// under a correlation prior.
class MatrixReader {
 public:
  explicit MatrixReader(const PackedView& view);

  // Moves to the next draw, the first on the first call.
  void next();

  const Matrix& precision() const { return precision_; }
  const Matrix& edges() const { return edges_; }  // 0 or 1, with a unit diagonal.
  const Matrix& covariance();
  double log_det_precision();

 private:
  PackedView rest_;
  std::vector<int> rows_, columns_;  // Of each index.
  Matrix precision_, edges_, covariance_;
  double log_det_precision_ = 0;
  bool inverted_ = false;
};

}  // namespace corbayes

#endif  // CORBAYES_PRIORS_PACKED_PRECISION_H_
