// The log likelihood of multivariate t rows. Missing cells are integrated out.
#ifndef CORBAYES_MODELS_LIKELIHOOD_STUDENT_LIKELIHOOD_H_
#define CORBAYES_MODELS_LIKELIHOOD_STUDENT_LIKELIHOOD_H_

#include <vector>

#include "models/missing_values.h"

namespace corbayes {

class StudentLikelihood {
 public:
  explicit StudentLikelihood(const Matrix& y) : y_(y), patterns_(missing_patterns(y)) {}
  // `sd` multiplies any scales that the reader's matrix has.
  Vector rows(MatrixReader& reader, const Matrix& mean, const Vector& sd, double df) const;

 private:
  Matrix y_;
  std::vector<MissingPattern> patterns_;
};

}  // namespace corbayes

#endif  // CORBAYES_MODELS_LIKELIHOOD_STUDENT_LIKELIHOOD_H_
