// The Gaussian model, the scales that it adds to correlation priors, and the model without data.
#include "convert.h"
#include "models/gaussian.h"
#include "models/latent_gaussian.h"
#include "models/observed_cells.h"
#include "models/prior_only.h"

using namespace corbayes;

// [[Rcpp::export(rng = false)]]
SEXP cpp_with_free_scales(SEXP prior, const Rcpp::List& variance) {
  return to_handle(with_free_scales(from_handle<PriorFactory>(prior), as_variance_prior(variance)));
}

// [[Rcpp::export(rng = false)]]
SEXP cpp_with_fixed_scales(SEXP prior, SEXP sd) {
  return to_handle(with_fixed_scales(from_handle<PriorFactory>(prior), as_vector(sd)));
}

// [[Rcpp::export(rng = false)]]
SEXP cpp_gaussian_model(SEXP prior, const Rcpp::List& regression, SEXP coef_precision) {
  const RegressionSummary summary{
      as_vector(regression["design_squares"]),
      as_matrix(regression["least_squares"]),
      {as_matrix(regression["scatter"]), Rcpp::as<double>(regression["n"])},
      as_vector(coef_precision)};
  return to_handle<ModelFactory>([factory = from_handle<PriorFactory>(prior), summary](Rng& rng) {
    return std::make_unique<GaussianModel>(factory, summary, rng);
  });
}

// For missing cells or shared coefficients, where no summary of the rows will do.
// [[Rcpp::export(rng = false)]]
SEXP cpp_gaussian_row_model(SEXP prior, const Rcpp::List& regression, SEXP coef_precision) {
  return to_handle(latent_gaussian_model(
      from_handle<PriorFactory>(prior), false, as_row_regression(regression, coef_precision),
      Rcpp::as<double>(regression["n"]), observed_cells(as_matrix(regression["y"]))));
}

// [[Rcpp::export(rng = false)]]
SEXP cpp_prior_only_model(SEXP prior, int order) {
  return to_handle<ModelFactory>([factory = from_handle<PriorFactory>(prior), order](Rng& rng) {
    return std::make_unique<PriorOnlyModel>(factory, order, rng);
  });
}
