// The Gaussian model, the scales that it adds to correlation priors, and the model without data.
#include "convert.h"
#include "models/gaussian/gaussian.h"
#include "models/gaussian/missing_cells.h"
#include "models/shared/latent_gaussian.h"
#include "models/shared/prior_only.h"

using namespace corbayes;

// [[Rcpp::export(rng = false)]]
SEXP cpp_with_free_scales(SEXP prior, const Rcpp::List& variance) {
  const VariancePrior law = as_variance_prior(variance);
  return prior_handle(with_free_scales(from_handle<PriorFactory>(prior), law), law.rate.size());
}

// [[Rcpp::export(rng = false)]]
SEXP cpp_with_fixed_scales(SEXP prior, SEXP sd) {
  const Vector scales = as_vector(sd);
  return prior_handle(with_fixed_scales(from_handle<PriorFactory>(prior), scales), scales.size());
}

// [[Rcpp::export(rng = false)]]
SEXP cpp_gaussian_model(SEXP prior, const Rcpp::List& regression, SEXP coef_precision) {
  const Vector squares = as_vector(regression["design_squares"]);
  const Matrix scatter = as_square(regression["scatter"], "scatter");
  const RegressionSummary summary{
      squares,
      as_matrix(regression["least_squares"], squares.size(), scatter.rows(), "least_squares"),
      {scatter, Rcpp::as<double>(regression["n"])},
      as_vector(coef_precision, squares.size() * scatter.rows(), "coef_precision")};
  return to_handle<ModelFactory>([factory = from_handle<PriorFactory>(prior), summary](Rng& rng) {
    return std::make_unique<GaussianModel>(factory, summary, rng);
  });
}

// For missing cells or shared coefficients, where no summary of the rows will do.
// [[Rcpp::export(rng = false)]]
SEXP cpp_gaussian_row_model(SEXP prior, const Rcpp::List& regression, SEXP coef_precision) {
  return to_handle(latent_gaussian_model(
      from_handle<PriorFactory>(prior), false, as_row_regression(regression, coef_precision),
      Rcpp::as<double>(regression["n"]), observed_cells(as_responses(regression))));
}

// [[Rcpp::export(rng = false)]]
SEXP cpp_prior_only_model(SEXP prior, int order) {
  in_range(order, 2, kUnlimited, "order");
  return to_handle<ModelFactory>([factory = from_handle<PriorFactory>(prior), order](Rng& rng) {
    return std::make_unique<PriorOnlyModel>(factory, order, rng);
  });
}
