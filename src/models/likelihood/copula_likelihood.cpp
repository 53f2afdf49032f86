#include "models/likelihood/copula_likelihood.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "math/special.h"

namespace corbayes {

CopulaLikelihood::CopulaLikelihood(const std::vector<MarginSpec>& margins, const Matrix& y,
                                   Indices points)
    : kernels_(&select_kernels()),
      points_(std::move(points)),
      integrator_(*kernels_, y.cols()),
      lower_(y),
      upper_(y),
      log_jacobian_(y) {
  for (const MarginSpec& spec : margins) margins_.push_back(make_margin(spec));
  for (const MissingPattern& cells : missing_patterns(y)) {
    Pattern& pattern = patterns_.emplace_back(Pattern{cells, {}, {}});
    for (const Index j : cells.observed)
      (margins_[j]->is_discrete() ? pattern.boxed : pattern.exact).push_back(j);
  }
}

CopulaLikelihood::Estimate CopulaLikelihood::rows(MatrixReader& reader, const Matrix& predictor,
                                                  Rng& rng) {
  for (Index j = 0; j < predictor.cols(); ++j) {
    const ScoreLimits limits = margins_[j]->limits(predictor.col(j));
    lower_.col(j) = limits.lower;
    upper_.col(j) = limits.upper;
    log_jacobian_.col(j) = limits.log_jacobian;
  }
  Estimate estimate{Vector::Zero(predictor.rows()), Vector::Zero(predictor.rows())};
  for (const Pattern& pattern : patterns_) {
    const Matrix scores = pattern_cells(lower_, pattern.cells, pattern.exact);
    Matrix precision;
    Matrix weighted_scores(scores.rows(), scores.cols());
    if (!pattern.exact.empty()) {
      const double log_det = marginal_precision(reader, pattern.exact, precision);
      kernels_->multiply(as_panel(scores), precision.data(), scores.cols(), weighted_scores.data());
      Vector values = Vector::Constant(
          scores.rows(), log_det / 2 - static_cast<double>(scores.cols()) * kLogRootTwoPi);
      const Matrix log_jacobians = pattern_cells(log_jacobian_, pattern.cells, pattern.exact);
      for (Index b = 0; b < scores.cols(); ++b)
        values += log_jacobians.col(b) - scores.col(b).cwiseProduct(weighted_scores.col(b)) / 2;
      for (Index a = 0; a < values.size(); ++a)
        estimate.log_density(pattern.cells.rows[a]) = values(a);
    }
    if (!pattern.boxed.empty())
      add_boxes(pattern, reader.covariance(), weighted_scores, precision, estimate, rng);
  }
  return estimate;
}

// `weighted_scores` is the exact scores times their `precision`.
void CopulaLikelihood::add_boxes(const Pattern& pattern, const Matrix& covariance,
                                 const Matrix& weighted_scores, const Matrix& precision,
                                 Estimate& estimate, Rng& rng) {
  Matrix root(length(pattern.boxed), length(pattern.boxed));
  gather(covariance, pattern.boxed, root);
  Matrix lower = pattern_cells(lower_, pattern.cells, pattern.boxed);
  Matrix upper = pattern_cells(upper_, pattern.cells, pattern.boxed);
  if (!pattern.exact.empty()) {
    const Matrix cross = pattern_cells(covariance, {pattern.exact, {}, {}}, pattern.boxed);
    root -= crossprod(cross, product(precision, cross));
    const Matrix means = product(weighted_scores, cross);
    lower -= means;
    upper -= means;
  }
  if (!factor_upper(root)) throw SingularMatrix();
  Vector from(root.rows());
  Vector to(root.rows());
  for (Index a = 0; a < lower.rows(); ++a) {
    const Index row = pattern.cells.rows[a];
    from = lower.row(a);
    to = upper.row(a);
    const OrthantIntegrator::Estimate found =
        integrator_.estimate({root.data(), from.data(), to.data(), root.rows()}, points_[row], rng);
    estimate.log_density(row) += found.log_probability;
    estimate.log_bias(row) = found.log_bias;
  }
}

}  // namespace corbayes
