#include "models/likelihood/student_likelihood.h"

#include "math/spherical_law.h"

namespace corbayes {

Vector StudentLikelihood::rows(MatrixReader& reader, const Matrix& mean, const Vector& sd,
                               double df) const {
  Vector result = Vector::Zero(y_.rows());
  const Matrix standardised = (y_ - mean) * sd.cwiseInverse().asDiagonal();
  for (const MissingPattern& pattern : patterns_) {
    if (pattern.observed.empty()) continue;
    Matrix precision;
    const double log_det = marginal_precision(reader, pattern.observed, precision);
    const SphericalLaw law(df, length(pattern.observed));
    const double log_jacobian = log_det / 2 - sum_log(entries_at(sd, pattern.observed));
    const Matrix part = pattern_cells(standardised, pattern, pattern.observed);
    const Vector squares = product(part, precision).cwiseProduct(part).rowwise().sum();
    for (Index a = 0; a < squares.size(); ++a)
      result(pattern.rows[a]) = law.log_density(squares(a)) + log_jacobian;
  }
  return result;
}

}  // namespace corbayes
