#include "models/copula/copula_density.h"

#include <utility>

#include "math/special.h"

namespace corbayes {

CopulaScores::CopulaScores(const Kernels& kernels, Matrix y)
    : kernels_(&kernels),
      y_(std::move(y)),
      observed_(1 - y_.array().isNaN().cast<double>()),
      pull_(y_.rows(), y_.cols()),
      observed_counts_(observed_.colwise().sum()),
      scores_(y_.rows(), y_.cols()) {
  for (Index cell = 0; cell < y_.size(); ++cell) {
    if (observed_(cell) == 0) missing_cells_.push_back(cell);
  }
  latent_scores_.resize(missing_cells_.size());
}

void CopulaScores::set_margins(const Matrix& mean, const Vector& sd, const Vector& df) {
  standardised_ = (y_ - mean) * sd.cwiseInverse().asDiagonal();
  for (const Index cell : missing_cells_) standardised_(cell) = 0;
  for (Index j = 0; j < y_.cols(); ++j) {
    normal_scores(*kernels_, standardised_.col(j), df(j), scores_.column(j));
  }
  log_sd_ = sd.array().log();
  place_latent_scores();
}

void CopulaScores::place_latent_scores() {
  for (Index m = 0; m < length(missing_cells_); ++m) {
    const Index cell = missing_cells_[m];
    const double z = latent_scores_[m];
    scores_.z(cell) = z;
    scores_.f(cell) = -z * z / 2 - kLogRootTwoPi;
    scores_.z_by_x(cell) = scores_.z_by_df(cell) = scores_.f_by_x(cell) = scores_.f_by_df(cell) = 0;
  }
}

void CopulaScores::set_latent_scores(const Matrix& scores) {
  for (Index m = 0; m < length(missing_cells_); ++m) latent_scores_[m] = scores(missing_cells_[m]);
  place_latent_scores();
}

void CopulaScores::set_precision(const Matrix& precision) {
  const Matrix weights = Matrix::Identity(y_.cols(), y_.cols()) - precision;
  kernels_->multiply(scores_.z.data(), weights.data(), y_.rows(), y_.cols(), pull_.data());
  if (outside.size() > 0) pull_ -= outside;
}

Vector CopulaScores::row_log_densities() const {
  Vector total = Vector::Zero(y_.rows());
  for (Index j = 0; j < y_.cols(); ++j) {
    total += scores_.f.col(j) + 0.5 * scores_.z.col(j).cwiseProduct(pull_.col(j)) -
             log_sd_(j) * observed_.col(j);
  }
  return total;
}

double CopulaScores::log_density() const {
  const double from_outside = outside.size() > 0 ? scores_.z.cwiseProduct(outside).sum() / 2 : 0;
  return (scores_.f + 0.5 * scores_.z.cwiseProduct(pull_)).sum() - observed_counts_.dot(log_sd_) -
         from_outside;
}

}  // namespace corbayes
