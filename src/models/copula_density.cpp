#include "models/copula_density.h"

#include <utility>

namespace corbayes {

CopulaScores::CopulaScores(const Kernels& kernels, Matrix y, Matrix design)
    : kernels_(&kernels),
      y_(std::move(y)),
      design_(std::move(design)),
      standardised_(y_.rows(), y_.cols()),
      pull_(y_.rows(), y_.cols()),
      scores_(y_.rows(), y_.cols()) {}

void CopulaScores::set_margins(const Margins& margins) {
  for (Index j = 0; j < y_.cols(); ++j) {
    const double inverse_sd = 1 / margins.sd(j);
    auto x = standardised_.col(j);
    x = inverse_sd * y_.col(j);
    for (Index a = 0; a < design_.cols(); ++a)
      x -= inverse_sd * margins.coef(a, j) * design_.col(a);
    normal_scores(*kernels_, x, margins.df(j), scores_.column(j));
  }
  log_sd_sum_ = margins.sd.array().log().sum();
}

void CopulaScores::set_precision(const Matrix& precision) {
  const Matrix weights = Matrix::Identity(y_.cols(), y_.cols()) - precision;
  kernels_->multiply(scores_.z.data(), weights.data(), y_.rows(), y_.cols(), pull_.data());
}

Matrix CopulaScores::scatter() const {
  Matrix sum(y_.cols(), y_.cols());
  kernels_->gram(scores_.z.data(), y_.rows(), y_.cols(), sum.data());
  return sum;
}

Vector CopulaScores::row_log_densities() const {
  Vector total = Vector::Constant(y_.rows(), -log_sd_sum_);
  for (Index j = 0; j < y_.cols(); ++j) {
    total += scores_.f.col(j) + 0.5 * scores_.z.col(j).cwiseProduct(pull_.col(j));
  }
  return total;
}

double CopulaScores::log_density() const {
  return (scores_.f + 0.5 * scores_.z.cwiseProduct(pull_)).sum() -
         static_cast<double>(y_.rows()) * log_sd_sum_;
}

}  // namespace corbayes
