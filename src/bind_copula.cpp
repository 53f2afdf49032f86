// The Gaussian copula model.
#include "convert_rows.h"
#include "math/normal_scores.h"
#include "models/copula/copula.h"
#include "models/copula/latent_columns.h"
#include "models/copula/margin_posterior.h"
#include "models/shared/latent_gaussian.h"

using namespace corbayes;

namespace {

CopulaData as_copula_data(const Rcpp::List& rows) {
  const Vector estimate = as_vector(rows["least_squares"]);
  return {as_design(rows), as_named_margins(rows), as_coefficient_prior(rows, estimate.size()),
          estimate};
}

}  // namespace

// [[Rcpp::export(rng = false)]]
SEXP cpp_copula_model(SEXP prior, const Rcpp::List& groups, bool common) {
  return to_handle(
      copula_model(as_matrices(prior), convert_groups(groups, as_copula_data), common));
}

// With margins that each reveal a latent variable's level, value or rank.
// [[Rcpp::export(rng = false)]]
SEXP cpp_latent_column_model(SEXP prior, const Rcpp::List& groups, bool common,
                             const std::vector<std::string>& kinds, double precision) {
  const std::vector<Indices> levels = convert_groups(groups, [&](const Rcpp::List& rows) {
    const Matrix y = as_responses(rows);
    require_size(length(kinds) == y.cols(), "kinds");
    Indices counts = as_indices(rows["levels"], 0, kUnlimited, "levels");
    require_size(length(counts) == y.cols(), "levels");
    for (Index j = 0; j < y.cols(); ++j) {
      if (kinds[j] == "level")
        require_levels(y.col(j), in_range(counts[j], 2, kUnlimited, "levels"));
    }
    return counts;
  });
  for (const Indices& own : levels) require_size(!common || own == levels[0], "levels");
  return to_handle(latent_gaussian_model(as_matrices(prior), as_rows_in_groups(groups, common),
                                         observe_columns(kinds, levels, precision)));
}

// The functions below serve the tests that hold the fast paths to their plain formulas.

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_normal_scores(SEXP x, double df) {
  const Vector points = as_vector(x);
  require_size(points.size() > 0, "x");
  ScoreMatrices out(points.size(), 1);
  normal_scores(select_kernels(), points, df, out.column(0));
  return Rcpp::List::create(Rcpp::Named("z") = to_r(out.z), Rcpp::Named("f") = to_r(out.f),
                            Rcpp::Named("kernels") = select_kernels().name);
}

// Each discrete cell is at the middle of its probability.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_margin_posterior(const Rcpp::List& rows, SEXP precision, SEXP position) {
  const CopulaData data = as_copula_data(rows);
  MarginPosterior posterior({data});
  const Matrix inverse = as_square(precision, data.design.variables, "precision");
  const Vector point = as_vector(position, posterior.to_position(data.estimate).size(), "position");
  posterior.learn_metric(point, 1);
  posterior.prepare({&inverse});
  Vector gradient(point.size());
  const double log_density = posterior.log_density(point, gradient);
  return Rcpp::List::create(Rcpp::Named("log_density") = log_density,
                            Rcpp::Named("gradient") = to_r(gradient),
                            Rcpp::Named("scores") = to_r(posterior.rows(0).scores));
}
