// The multivariate t model.
#include "convert.h"
#include "models/student/student.h"

using namespace corbayes;

// [[Rcpp::export(rng = false)]]
SEXP cpp_student_model(SEXP prior, const Rcpp::List& regression, SEXP coef_precision,
                       double least_df, double most_df) {
  return to_handle(student_model(from_handle<PriorFactory>(prior),
                                 as_row_regression(regression, coef_precision),
                                 as_responses(regression), least_df, most_df));
}
