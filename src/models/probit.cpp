#include "models/probit.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "math/truncated_normal.h"

namespace corbayes {
namespace {

constexpr double kInfinity = std::numeric_limits<double>::infinity();
// Signs reveal so little that one cycle barely moves the correlations.
constexpr int kCycles = 12;

class ObservedSigns final : public Observation {
 public:
  explicit ObservedSigns(const Matrix& y)
      : side_(y.array().isNaN().select(0, 2 * y.array() - 1)),
        unless_positive_((side_.array() > 0).select(0, 0 * side_.array() + kInfinity)),
        unless_negative_((side_.array() < 0).select(0, 0 * side_.array() + kInfinity)) {}

  Matrix start(const Matrix& mean, Rng& rng) const override {
    Matrix table(mean.rows(), mean.cols());
    for (Index j = 0; j < table.cols(); ++j) draw_column(j, mean.col(j), 1, table, rng);
    return table;
  }

  void update(const Matrix& mean, const Matrix& precision, Matrix& table, Rng& rng) const override {
    update_cells(mean, precision, table, rng);
    Vector along = Vector::Zero(table.cols());
    const Index j = rng.below(table.cols());
    along(j) = 1;
    BandCholesky root;
    root.factor(precision, 1, 0 * along, kDense);
    root.solve_transposed(along);
    root.solve(along);
    shift_rows(table.col(j) - mean.col(j), along, table, rng);
  }

  int cycles() const override { return kCycles; }

 private:
  // Most cells have the right sign at the first try, so a pass without branches does those, and
  // lists the rest for the general sampler.
  void draw_column(Index j, ConstVectorRef centre, double sd, Matrix& table, Rng& rng) const {
    auto column = table.col(j);
    const auto side = side_.col(j);
    rng.fill_normal(column);
    column = centre + sd * column;
    Indices wrong(column.size());
    Index count = 0;
    for (Index i = 0; i < column.size(); ++i) {
      wrong[count] = i;
      count += side(i) * column(i) < 0 ? 1 : 0;
    }
    for (Index w = 0; w < count; ++w) {
      const Index i = wrong[w];
      const double step = side(i) * sd;
      column(i) = centre(i) + step * truncated_normal(-centre(i) / step, kInfinity, rng);
    }
  }

  // Gibbs sampling of each cell given the rest of its row.
  void update_cells(const Matrix& mean, const Matrix& precision, Matrix& table, Rng& rng) const {
    Matrix residual = table - mean;
    Vector centre(table.rows());
    for (Index j = 0; j < table.cols(); ++j) {
      const double variance = 1 / precision(j, j);
      centre = mean.col(j);
      for (Index k = 0; k < table.cols(); ++k) {
        if (k != j && precision(k, j) != 0) centre -= precision(k, j) * variance * residual.col(k);
      }
      draw_column(j, centre, std::sqrt(variance), table, rng);
      residual.col(j) = table.col(j) - mean.col(j);
    }
  }

  // Under strong correlations a cell cannot move far alone. This is Gibbs sampling `along` a column
  // of R: that variable's `residual` is redrawn from its marginal law, and the rest follow by their
  // regressions on it, as far as the signs allow.
  void shift_rows(const Vector& residual, const Vector& along, Matrix& table, Rng& rng) const {
    Vector lower = Vector::Constant(table.rows(), -kInfinity);
    Vector upper = Vector::Constant(table.rows(), kInfinity);
    for (Index k = 0; k < table.cols(); ++k) {
      if (std::abs(along(k)) < 1e-200) continue;
      const bool rising = along(k) > 0;
      const auto at_zero = table.col(k) * (-1 / along(k));
      lower = lower.cwiseMax(at_zero - (rising ? unless_positive_ : unless_negative_).col(k));
      upper = upper.cwiseMin(at_zero + (rising ? unless_negative_ : unless_positive_).col(k));
    }
    Vector shift(table.rows());
    for (Index i = 0; i < table.rows(); ++i) {
      const double now = residual(i);
      shift(i) =
          truncated_normal(now + std::min(lower(i), 0.0), now + std::max(upper(i), 0.0), rng) - now;
    }
    for (Index k = 0; k < table.cols(); ++k) table.col(k) += along(k) * shift;
  }

  Matrix side_;  // -1, 1, or 0 where missing.
  // Zero where the cell has that sign and otherwise infinite, which lifts the bound that it sets.
  Matrix unless_positive_, unless_negative_;
};

}  // namespace

std::shared_ptr<const Observation> observed_signs(const Matrix& y) {
  return std::make_shared<ObservedSigns>(y);
}

}  // namespace corbayes
