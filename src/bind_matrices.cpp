// What the models make of a prior: with scales, expanded, or for rows in groups.
#include "convert_rows.h"
#include "models/matrices/added_row.h"
#include "models/matrices/parameter_expansion.h"
#include "models/matrices/shared_correlation.h"
#include "models/matrices/standard_deviations.h"

using namespace corbayes;

// [[Rcpp::export(rng = false)]]
SEXP cpp_single_variable() { return prior_handle(single_variable(), 1, 1); }

// [[Rcpp::export(rng = false)]]
SEXP cpp_with_free_scales(SEXP prior, const Rcpp::List& variance) {
  const VariancePrior law = as_variance_prior(variance);
  return prior_handle(with_free_scales(from_handle<PriorFactory>(prior), law), law.rate.size(), 1);
}

// [[Rcpp::export(rng = false)]]
SEXP cpp_with_fixed_scales(SEXP prior, SEXP sd) {
  const Vector scales = as_vector(sd);
  return prior_handle(with_fixed_scales(from_handle<PriorFactory>(prior), scales), scales.size());
}

// [[Rcpp::export(rng = false)]]
SEXP cpp_with_expansion(SEXP prior) {
  return to_handle(with_expansion(from_handle<PriorFactory>(prior)));
}

// [[Rcpp::export(rng = false)]]
SEXP cpp_with_induced_correlation(SEXP prior) {
  return to_handle(with_induced_correlation(from_handle<PriorFactory>(prior)));
}

// [[Rcpp::export(rng = false)]]
SEXP cpp_with_added_row(SEXP prior, const Rcpp::List& row) {
  const AddedRow added{as_vector(row["errors"]), as_vector(row["powers"]),
                       Rcpp::as<int>(row["first_iteration"])};
  return prior_handle(with_added_row(from_handle<PriorFactory>(prior), added), added.errors.size());
}

// [[Rcpp::export(rng = false)]]
SEXP cpp_separate_matrices(const Rcpp::List& priors) {
  std::vector<PriorFactory> factories;
  for (SEXP prior : priors) factories.push_back(from_handle<PriorFactory>(prior));
  return to_handle(separate_matrices(factories));
}

// [[Rcpp::export(rng = false)]]
SEXP cpp_shared_matrix(SEXP prior) {
  return to_handle(shared_matrix(from_handle<PriorFactory>(prior)));
}

// `rate` has a column for each group.
// [[Rcpp::export(rng = false)]]
SEXP cpp_shared_correlation(SEXP prior, bool on_covariance, double shape, SEXP rate) {
  const GroupVariancePrior variances{shape, as_table(rate, "rate")};
  require_size(variances.rate.cols() > 1, "rate");
  return to_handle(shared_correlation(from_handle<PriorFactory>(prior), on_covariance, variances));
}
