// The Gaussian copula model.
#include <numeric>

#include "convert.h"
#include "models/copula.h"
#include "models/latent_gaussian.h"

using namespace corbayes;

namespace {

MarginPrior as_margin_prior(const Rcpp::List& spec) {
  return {as_vector(spec["coef_precision"]), as_variance_prior(spec["variance"]),
          as_vector(spec["least_df"]), as_vector(spec["most_df"])};
}

CopulaScores as_scores(const Rcpp::List& rows) { return {select_kernels(), as_matrix(rows["y"])}; }

}  // namespace

// `levels` has the columns with rank margins, and `ranked` their places, counted from zero.
// [[Rcpp::export(rng = false)]]
SEXP cpp_copula_model(SEXP prior, const Rcpp::List& regression, const Rcpp::List& margin_prior,
                      SEXP sd, SEXP levels, const std::vector<int>& ranked) {
  const MarginPrior margins = as_margin_prior(margin_prior);
  const Margins estimate{as_vector(regression["least_squares"]), as_vector(sd), margins.least_df};
  return to_handle(copula_model(from_handle<PriorFactory>(prior), as_scores(regression),
                                as_design(regression), margins, estimate,
                                {as_matrix(levels), Indices(ranked.begin(), ranked.end())}));
}

// With rank margins alone.
// [[Rcpp::export(rng = false)]]
SEXP cpp_rank_model(SEXP prior, bool expanded, SEXP levels) {
  const Matrix y = as_matrix(levels);
  Indices columns(y.cols());
  std::iota(columns.begin(), columns.end(), 0);
  const RowRegression nothing(select_kernels(), {Matrix(y.rows(), 0), y.cols(), false}, {}, {});
  return to_handle(latent_gaussian_model(
      from_handle<PriorFactory>(prior), expanded, nothing, static_cast<double>(y.rows()),
      [ranks = ObservedRanks(y, columns)] { return std::make_unique<ObservedRanks>(ranks); }));
}

// The functions below serve the tests that hold the fast paths to their plain formulas.

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_normal_scores(SEXP x, double df) {
  const Vector points = as_vector(x);
  ScoreMatrices out(points.size(), 1);
  normal_scores(select_kernels(), points, df, out.column(0));
  return Rcpp::List::create(Rcpp::Named("z") = to_r(out.z), Rcpp::Named("f") = to_r(out.f),
                            Rcpp::Named("kernels") = select_kernels().name);
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_margin_posterior(const Rcpp::List& rows, const Rcpp::List& margin_prior,
                                SEXP precision, SEXP position) {
  MarginPosterior posterior(as_scores(rows), as_design(rows), as_margin_prior(margin_prior));
  const Matrix inverse = as_matrix(precision);
  const Vector point = as_vector(position);
  posterior.learn_metric(point, 1);
  posterior.prepare(inverse);
  Vector gradient(point.size());
  const double log_density = posterior.log_density(point, gradient);
  return Rcpp::List::create(Rcpp::Named("log_density") = log_density,
                            Rcpp::Named("gradient") = to_r(gradient),
                            Rcpp::Named("scores") = to_r(posterior.scores_at(point).scores().z));
}
