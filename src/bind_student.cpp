// The multivariate t model.
#include "convert_rows.h"
#include "models/student/student.h"

using namespace corbayes;

// [[Rcpp::export(rng = false)]]
SEXP cpp_student_model(SEXP prior, const Rcpp::List& groups, bool common, double least_df,
                       double most_df) {
  return to_handle(
      student_model(as_matrices(prior), as_rows_in_groups(groups, common), least_df, most_df));
}
