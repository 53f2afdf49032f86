#include "models/latent_gaussian.h"

#include <cmath>
#include <utility>

#include "models/missing.h"

namespace corbayes {
namespace {

class ObservedCells final : public Observation {
 public:
  explicit ObservedCells(const Matrix& y) : y_(y), patterns_(missing_patterns(y)) {}

  // Missing cells start as independent noise with the spread of their column's residuals.
  Matrix start(const Matrix& mean, Rng& rng) const override {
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

  void update(const Matrix& mean, const Matrix& precision, Matrix& table, Rng& rng) const override {
    table -= mean;
    impute(patterns_, precision, table, rng);
    table = y_.array().isNaN().select(table + mean, y_);
  }

  int cycles() const override { return 1; }

 private:
  Matrix y_;
  std::vector<MissingPattern> patterns_;
};

class LatentGaussianModel final : public Model {
 public:
  LatentGaussianModel(const PriorFactory& prior, const Kernels& kernels, RowRegression regression,
                      double n, std::shared_ptr<const Observation> observation, Rng& rng)
      : kernels_(kernels),
        regression_(std::move(regression)),
        observation_(std::move(observation)),
        table_(observation_->start(regression_.mean(), rng)),
        scatter_{Matrix(table_.cols(), table_.cols()), n},
        matrix_(prior(scatter(), rng)) {}

  void update(Rng& rng, const Phase& phase) override {
    for (int cycle = 0; cycle < observation_->cycles(); ++cycle) {
      matrix_->update(scatter(), rng, phase);
      regression_.update(table_, *matrix_, rng);
      observation_->update(regression_.mean(), matrix_->precision(), table_, rng);
    }
  }

  void record(Trace& trace) const override {
    matrix_->record(trace);
    trace.append("coef", regression_.coefficients());
  }

  void visit(Archive& archive) override {
    matrix_->visit(archive);
    regression_.visit(archive);
    archive.field("latent", table_);
  }

  const MatrixSampler& matrix() const override { return *matrix_; }

 private:
  const Scatter& scatter() {
    residual_ = table_ - regression_.mean();
    kernels_.gram(residual_.data(), table_.rows(), table_.cols(), scatter_.sum.data());
    return scatter_;
  }

  const Kernels& kernels_;
  RowRegression regression_;
  std::shared_ptr<const Observation> observation_;
  Matrix table_, residual_;
  Scatter scatter_;
  std::unique_ptr<MatrixSampler> matrix_;
};

}  // namespace

std::shared_ptr<const Observation> observed_cells(const Matrix& y) {
  return std::make_shared<ObservedCells>(y);
}

ModelFactory latent_gaussian_model(const PriorFactory& prior, const Kernels& kernels,
                                   const RowRegression& regression, double n,
                                   const std::shared_ptr<const Observation>& observation) {
  return [prior, &kernels, regression, n, observation](Rng& rng) {
    return std::make_unique<LatentGaussianModel>(prior, kernels, regression, n, observation, rng);
  };
}

}  // namespace corbayes
