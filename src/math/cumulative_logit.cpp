#include "math/cumulative_logit.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <vector>

namespace corbayes {
namespace {

// Keeps the information positive definite where the likelihood has no maximum.
constexpr double kRidge = 1e-9;

double logistic(double value) { return 1 / (1 + std::exp(-value)); }

// The parameters are b and then the cutpoints.
struct Likelihood {
  double log_value;
  Vector score;
  Matrix information;
};

// A row's probability is F(c_upper - x'b) - F(c_lower - x'b), where F' = F (1 - F).
Likelihood evaluate(const Matrix& x, const Indices& levels, const Vector& parameters) {
  const Index terms = x.cols();
  const Index size = parameters.size();
  Likelihood result{-kRidge * parameters.squaredNorm() / 2, -kRidge * parameters,
                    kRidge * Matrix::Identity(size, size)};
  for (Index i = 0; i < x.rows(); ++i) {
    const double predictor = x.row(i).dot(parameters.head(terms));
    const Index upper = terms + levels[i];
    const Index lower = upper - 1;
    const bool has_upper = upper < size;
    const bool has_lower = lower >= terms;
    const double to_upper = has_upper ? logistic(parameters(upper) - predictor) : 1;
    const double to_lower = has_lower ? logistic(parameters(lower) - predictor) : 0;
    const double mass = to_upper - to_lower;
    result.log_value += std::log(mass);
    const double by_upper = to_upper * (1 - to_upper) / mass;
    const double by_lower = -to_lower * (1 - to_lower) / mass;
    const double cross = by_upper * by_lower;
    const double curvature_upper = by_upper * (by_upper - 1 + 2 * to_upper);
    const double curvature_lower = by_lower * (by_lower - 1 + 2 * to_lower);
    const auto add_cutpoint = [&](Index at, double score, double curvature) {
      result.score(at) += score;
      result.information(at, at) += curvature;
      for (Index a = 0; a < terms; ++a) result.information(a, at) -= (curvature + cross) * x(i, a);
    };
    if (has_upper) add_cutpoint(upper, by_upper, curvature_upper);
    if (has_lower) add_cutpoint(lower, by_lower, curvature_lower);
    if (has_upper && has_lower) result.information(lower, upper) += cross;
    for (Index b = 0; b < terms; ++b) {
      result.score(b) -= (by_upper + by_lower) * x(i, b);
      for (Index a = 0; a <= b; ++a)
        result.information(a, b) +=
            (curvature_upper + curvature_lower + 2 * cross) * x(i, a) * x(i, b);
    }
  }
  for (Index b = 0; b < size; ++b) {
    for (Index a = 0; a < b; ++a) result.information(b, a) = result.information(a, b);
  }
  return result;
}

}  // namespace

// Newton's method from the fit without covariates. The log likelihood is concave, so halving a
// step finds a rise.
LogitFit fit_cumulative_logit(const Matrix& x, ConstVectorRef y) {
  std::vector<double> values(y.data(), y.data() + y.size());
  std::sort(values.begin(), values.end());
  values.erase(std::unique(values.begin(), values.end()), values.end());
  const Vector undefined = Vector::Constant(x.cols(), std::numeric_limits<double>::quiet_NaN());
  if (values.size() < 2) return {undefined, undefined};
  Indices levels;
  for (Index i = 0; i < y.size(); ++i)
    levels.push_back(std::lower_bound(values.begin(), values.end(), y(i)) - values.begin());
  Vector parameters = Vector::Zero(x.cols() + length(values) - 1);
  for (Index k = 0; k + 1 < length(values); ++k) {
    const auto below = static_cast<double>((y.array() <= values[k]).count());
    parameters(x.cols() + k) = std::log(below / (static_cast<double>(y.size()) - below));
  }
  Likelihood now = evaluate(x, levels, parameters);
  for (int iteration = 0; iteration < 100; ++iteration) {
    Matrix covariance = now.information;
    if (std::isnan(invert_positive_definite(covariance))) break;
    Vector step = crossprod(covariance, now.score);
    if (step.dot(now.score) < 1e-10) {
      return {(parameters + step).head(x.cols()), covariance.diagonal().head(x.cols())};
    }
    for (int halving = 0; halving < 40; ++halving, step /= 2) {
      const Likelihood next = evaluate(x, levels, parameters + step);
      if (!(next.log_value >= now.log_value - 1e-9)) continue;
      now = next;
      parameters += step;
      break;
    }
  }
  return {undefined, undefined};
}

}  // namespace corbayes
