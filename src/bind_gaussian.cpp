// The Gaussian model, and the model without data.
#include "convert_rows.h"
#include "models/gaussian/gaussian.h"
#include "models/gaussian/missing_cells.h"
#include "models/shared/latent_gaussian.h"
#include "models/shared/prior_only.h"

using namespace corbayes;

// [[Rcpp::export(rng = false)]]
SEXP cpp_gaussian_model(SEXP prior, const Rcpp::List& regression) {
  const Vector squares = as_vector(regression["design_squares"]);
  const Matrix scatter = as_square(regression["scatter"], "scatter");
  const RegressionSummary summary{
      squares,
      as_matrix(regression["least_squares"], squares.size(), scatter.rows(), "least_squares"),
      {scatter, as_unit_count(regression)},
      as_coefficient_prior(regression, squares.size() * scatter.rows())};
  return to_handle<ModelFactory>([factory = from_handle<PriorFactory>(prior), summary](Rng& rng) {
    return std::make_unique<GaussianModel>(factory, summary, rng);
  });
}

// For missing cells, groups or shared coefficients, where no summary of the rows will do.
// [[Rcpp::export(rng = false)]]
SEXP cpp_gaussian_row_model(SEXP prior, const Rcpp::List& groups, bool common) {
  return to_handle(
      latent_gaussian_model(as_matrices(prior), as_rows_in_groups(groups, common), observe_cells));
}

// [[Rcpp::export(rng = false)]]
SEXP cpp_prior_only_model(SEXP prior, int order) {
  in_range(order, 2, kUnlimited, "order");
  return to_handle<ModelFactory>([factory = from_handle<PriorFactory>(prior), order](Rng& rng) {
    return std::make_unique<PriorOnlyModel>(factory, order, rng);
  });
}
