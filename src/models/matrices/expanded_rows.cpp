#include "models/matrices/expanded_rows.h"

#include <cmath>
#include <limits>

namespace corbayes {

BoundedErrors ExpandedRows::table(Index rows, Index columns) {
  if (errors_.size() == 0) {
    table_rows_ = rows;
    errors_.setZero(padded(rows + length(anchors)), columns);
    lower_ = upper_ = errors_;
    overrelaxation_.setZero(columns);
    centres_.resize(errors_.rows());
  }
  return {errors_.topRows(rows), lower_.topRows(rows), upper_.topRows(rows), overrelaxation_};
}

const Scatter& ExpandedRows::expand(const Scatter& scatter, const Matrix& correlation,
                                    const Vector& sd, Rng& rng) {
  sd_ = sd;
  scatter_.n = scatter.n + static_cast<double>(anchors.size());
  scatter_.sum.setZero(sd.size(), sd.size());
  if (!anchors.empty()) {
    const Matrix rows = impute_anchor_rows(correlation, rng);
    loaded_kernels.gram(rows.data(), rows.rows(), rows.cols(), scatter_.sum.data());
    if (errors_.size() > 0) append(rows);
  }
  scatter_.sum += scatter.sum;
  scale_symmetric(sd, scatter_.sum);
  return scatter_;
}

// Each row is a free draw, moved along its regression on the anchor's variable until it agrees.
Matrix ExpandedRows::impute_anchor_rows(const Matrix& correlation, Rng& rng) const {
  Matrix root = correlation;
  if (!factor_upper(root)) throw SingularMatrix();
  Matrix noise(length(anchors), root.cols());
  rng.fill_normal(loaded_kernels, Eigen::Map<Vector>(noise.data(), noise.size()));
  Matrix rows = product(noise, root);
  for (Index a = 0; a < rows.rows(); ++a) {
    const double gap = anchors[a].value - rows(a, anchors[a].variable);
    rows.row(a) += gap * correlation.col(anchors[a].variable);
  }
  return rows;
}

// An imputed entry has no limits, and the anchor's own is held.
void ExpandedRows::append(const Matrix& anchor_rows) {
  const Index count = anchor_rows.rows();
  errors_.middleRows(table_rows_, count) = anchor_rows;
  lower_.middleRows(table_rows_, count).setConstant(-std::numeric_limits<double>::infinity());
  upper_.middleRows(table_rows_, count).setConstant(std::numeric_limits<double>::infinity());
  for (Index a = 0; a < count; ++a) {
    const Index j = anchors[a].variable;
    lower_(table_rows_ + a, j) = upper_(table_rows_ + a, j) = anchor_rows(a, j);
  }
}

// The rows are held in the table's units, and `precision` is that of the rows times `sd_`.
double ExpandedRows::overrelax(Index j, const Matrix& precision, Rng& rng) {
  if (overrelaxation_(j) == 0) return 0;
  const double own = precision(j, j) * sd_(j);
  slopes_ = precision.col(j).cwiseProduct(sd_) * (-1 / own);
  slopes_(j) = 0;
  if (!(own > 0 && slopes_.allFinite())) throw SingularMatrix();
  loaded_kernels.multiply(as_panel(errors_), slopes_.data(), 1, centres_.data());
  loaded_kernels.reflect_truncated(
      {centres_.data(), 1 / std::sqrt(own * sd_(j)), &lower_(0, j), &upper_(0, j)}, errors_.rows(),
      rng.bits(), &errors_(0, j));

  auto sums = scatter_.sum.col(j);
  loaded_kernels.dots(as_panel(errors_), &errors_(0, j), false, sums.data());
  for (Index k = 0; k < sd_.size(); ++k) scatter_.sum(j, k) = sums(k) *= sd_(j) * sd_(k);
  return overrelaxation_(j);
}

}  // namespace corbayes
