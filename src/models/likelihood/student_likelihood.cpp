#include "models/likelihood/student_likelihood.h"

#include <cmath>

#include "math/special.h"

namespace corbayes {

Vector StudentLikelihood::rows(MatrixReader& reader, const Matrix& mean, const Vector& sd,
                               double df) const {
  Vector result = Vector::Zero(y_.rows());
  const Matrix standardised = (y_ - mean) * sd.cwiseInverse().asDiagonal();
  for (const MissingPattern& pattern : patterns_) {
    if (pattern.observed.empty()) continue;
    Matrix precision;
    const double log_det = marginal_precision(reader, pattern.observed, precision);
    const auto count = static_cast<double>(pattern.observed.size());
    const double power = (df + count) / 2;
    double constant =
        log_gamma(power) - log_gamma(df / 2) + (log_det - count * std::log(df * kPi)) / 2;
    for (const Index j : pattern.observed) constant -= std::log(sd(j));
    const Matrix part = pattern_cells(standardised, pattern, pattern.observed);
    const Vector squares = product(part, precision).cwiseProduct(part).rowwise().sum();
    for (Index a = 0; a < squares.size(); ++a)
      result(pattern.rows[a]) = constant - power * std::log1p(squares(a) / df);
  }
  return result;
}

}  // namespace corbayes
