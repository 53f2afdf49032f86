#include "models/student/student.h"

#include <cmath>
#include <limits>
#include <utility>
#include <vector>

#include "math/slice.h"
#include "math/special.h"
#include "models/gaussian/missing_cells.h"
#include "models/shared/missing_values.h"

namespace corbayes {
namespace {

class StudentModel final : public Model {
 public:
  StudentModel(const PriorFactory& prior, RowRegression regression, const Matrix& y,
               double least_df, double most_df, Rng& rng)
      : regression_(std::move(regression)),
        y_(y),
        patterns_(missing_patterns(y)),
        table_(observed_cells(y)()->start(regression_.mean(), rng)),
        least_df_(least_df),
        most_df_(most_df),
        df_(least_df * std::pow(most_df / least_df, rng.uniform())),
        weights_(Vector::Ones(y.rows())),
        pulled_(y.rows(), y.cols()),
        scatter_{Matrix(y.cols(), y.cols()), static_cast<double>(y.rows())},
        matrix_(prior(scatter(), rng)) {}

  void update(Rng& rng, const Phase& phase) override {
    matrix_->update(scatter(), rng, phase);
    regression_.update(table_, weights_, *matrix_, rng);
    if (y_.hasNaN()) {
      weigh_residuals();
      impute(patterns_, matrix_->precision(), residual_, rng);
      table_ = y_.array().isNaN().select(
          regression_.mean() + weights_.cwiseSqrt().cwiseInverse().asDiagonal() * residual_, y_);
    }
    residual_ = errors();
    regression_.kernels().multiply(residual_.data(), matrix_->precision().data(), y_.rows(),
                                   y_.cols(), pulled_.data());
    squares_.setZero(y_.rows());
    for (Index j = 0; j < y_.cols(); ++j) squares_ += residual_.col(j).cwiseProduct(pulled_.col(j));
    squares_ = squares_.cwiseMax(0);
    update_df_and_size(rng);
    for (Index i = 0; i < y_.rows(); ++i)
      weights_(i) = rng.chi_squared(df_ + order()) / (df_ + squares_(i));
  }

  void record(Trace& trace) const override {
    matrix_->record(trace);
    trace.append("coef", regression_.coefficients());
    trace.append("df", df_);
  }

  void visit(Archive& archive) override {
    matrix_->visit(archive);
    regression_.visit(archive);
    archive.field("df", df_);
    archive.field("weights", weights_);
    archive.field("latent", table_);
  }

  const MatrixSampler& matrix() const override { return *matrix_; }
  Matrix errors() override { return table_ - regression_.mean(); }

 private:
  double order() const { return static_cast<double>(y_.cols()); }
  void weigh_residuals() {
    residual_ = weights_.cwiseSqrt().asDiagonal() * (table_ - regression_.mean());
  }

  const Scatter& scatter() {
    weigh_residuals();
    regression_.kernels().gram(residual_.data(), y_.rows(), y_.cols(), scatter_.sum.data());
    return scatter_;
  }

  // With the weights integrated out, and K multiplied by `size`.
  double log_likelihood(double df, double size) {
    terms_ = 1 + squares_.array() * (size / df);
    return scatter_.n * (log_gamma((df + order()) / 2) - log_gamma(df / 2) +
                         order() / 2 * std::log(size / df)) -
           (df + order()) / 2 * sum_log(terms_);
  }

  // Given the weights, neither could move far.
  void update_df_and_size(Rng& rng) {
    const auto df_density = [&](double log_df) {
      const double df = std::exp(log_df);
      if (df < least_df_ * (1 - 1e-12) || df > most_df_ * (1 + 1e-12))
        return -std::numeric_limits<double>::infinity();
      return log_df + log_likelihood(df, 1);
    };
    if (least_df_ < most_df_)
      df_ = std::exp(slice_step(std::log(df_), 8 / std::sqrt(scatter_.n + 16), df_density, rng));
    const std::optional<SizeLaw> law = matrix_->size_law();
    if (!law) return;
    const auto size_density = [&](double log_size) {
      return law->shape * log_size - law->rate * std::exp(log_size) +
             log_likelihood(df_, std::exp(log_size));
    };
    const double size =
        std::exp(slice_step(0, 3 / std::sqrt(scatter_.n + law->shape), size_density, rng));
    matrix_->resize(size);
    squares_ *= size;
  }

  RowRegression regression_;
  Matrix y_;
  std::vector<MissingPattern> patterns_;
  Matrix table_;
  double least_df_, most_df_, df_;
  Vector weights_, squares_, terms_;
  Matrix residual_, pulled_;
  Scatter scatter_;
  std::unique_ptr<MatrixSampler> matrix_;
};

}  // namespace

ModelFactory student_model(const PriorFactory& prior, const RowRegression& regression,
                           const Matrix& y, double least_df, double most_df) {
  return [prior, regression, y, least_df, most_df](Rng& rng) {
    return std::make_unique<StudentModel>(prior, regression, y, least_df, most_df, rng);
  };
}

}  // namespace corbayes
