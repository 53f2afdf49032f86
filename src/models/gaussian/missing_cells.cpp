#include "models/gaussian/missing_cells.h"

#include <cmath>

#include "models/shared/missing_values.h"

namespace corbayes {
namespace {

class ObservedCells final : public Observation {
 public:
  explicit ObservedCells(const Matrix& y) : y_(y), patterns_(missing_patterns(y)) {}

  // Missing cells start as independent noise with the spread of their column's residuals.
  Matrix start(const Matrix& mean, Rng& rng) override {
    Matrix table = y_;
    for (Index j = 0; j < y_.cols(); ++j) {
      const auto absent = y_.col(j).array().isNaN();
      const double squares = absent.select(0, (y_ - mean).col(j)).squaredNorm();
      const double sd = std::sqrt(squares / static_cast<double>(y_.rows() - absent.count()));
      for (Index i = 0; i < y_.rows(); ++i) {
        if (absent(i)) table(i, j) = mean(i, j) + sd * rng.normal();
      }
    }
    return table;
  }

  void update(const Matrix& mean, const Matrix& precision, Matrix& table, Rng& rng) override {
    table -= mean;
    impute(patterns_, precision, table, rng);
    table = y_.array().isNaN().select(table + mean, y_);
  }

  int cycles() const override { return 1; }

 private:
  Matrix y_;
  std::vector<MissingPattern> patterns_;
};

}  // namespace

ObservationFactory observed_cells(const Matrix& y) {
  return [y] { return std::make_unique<ObservedCells>(y); };
}

}  // namespace corbayes
