#include "models/probit.h"

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <limits>

#include "math/truncated_normal.h"

namespace corbayes {
namespace {

constexpr double kInfinity = std::numeric_limits<double>::infinity();
const int kCycles = std::getenv("CY") ? std::atoi(std::getenv("CY")) : 6;
const int kShifts = std::getenv("SH") ? std::atoi(std::getenv("SH")) : 2;

class ObservedSigns final : public Observation {
 public:
  explicit ObservedSigns(const Matrix& y) : side_(y.array().isNaN().select(0, 2 * y.array() - 1)) {}

  Matrix start(const Matrix& mean, Rng& rng) const override {
    Matrix table(mean.rows(), mean.cols());
    for (Index cell = 0; cell < table.size(); ++cell) {
      table(cell) = draw_cell(side_(cell), mean(cell), 1, rng);
    }
    return table;
  }

  void update(const Matrix& mean, const Matrix& precision, Matrix& table, Rng& rng) const override {
    update_cells(mean, precision, table, rng);
    Matrix correlation = precision;
    invert_or_throw(correlation);
    for (int shift = 0; shift < kShifts; ++shift) {
      shift_rows(mean, correlation, rng.below(table.cols()), table, rng);
    }
  }

  int cycles() const override { return kCycles; }

 private:
  static double draw_cell(double side, double mean, double sd, Rng& rng) {
    if (side == 0) return mean + sd * rng.normal();
    return mean + side * sd * truncated_normal(-side * mean / sd, kInfinity, rng);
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
      const double sd = std::sqrt(variance);
      for (Index i = 0; i < table.rows(); ++i) table(i, j) = draw_cell(side_(i, j), centre(i), sd, rng);
      residual.col(j) = table.col(j) - mean.col(j);
    }
  }

  // Under strong correlations a cell cannot move far alone. This is Gibbs sampling along column j
  // of R: variable j is redrawn from its marginal law, and the rest follow by their regressions on
  // it, as far as the signs allow.
  void shift_rows(const Matrix& mean, const Matrix& correlation, Index j, Matrix& table,
                  Rng& rng) const {
    Eigen::ArrayXd lower = Eigen::ArrayXd::Constant(table.rows(), -kInfinity);
    Eigen::ArrayXd upper = Eigen::ArrayXd::Constant(table.rows(), kInfinity);
    for (Index k = 0; k < table.cols(); ++k) {
      const double slope = correlation(k, j);
      if (std::abs(slope) < 1e-300) continue;
      const double reciprocal = -1 / slope;
      for (Index i = 0; i < table.rows(); ++i) {
        // The cell reaches zero at this shift, which bounds it on one side or, if missing, neither.
        const double limit = table(i, k) * reciprocal;
        const double facing = side_(i, k) * slope;
        lower(i) = std::max(lower(i), facing > 0 ? limit : -kInfinity);
        upper(i) = std::min(upper(i), facing < 0 ? limit : kInfinity);
      }
    }
    Vector shift = table.col(j) - mean.col(j);
    for (Index i = 0; i < table.rows(); ++i) {
      const double now = shift(i);
      shift(i) =
          truncated_normal(now + std::min(lower(i), 0.0), now + std::max(upper(i), 0.0), rng) - now;
    }
    for (Index k = 0; k < table.cols(); ++k) table.col(k) += correlation(k, j) * shift;
  }

  Matrix side_;  // -1, 1, or 0 where missing.
};

}  // namespace

std::shared_ptr<const Observation> observed_signs(const Matrix& y) {
  return std::make_shared<ObservedSigns>(y);
}

}  // namespace corbayes
