// The Gaussian copula model.
#include <functional>
#include <numeric>
#include <set>

#include "convert.h"
#include "models/copula/copula.h"
#include "models/shared/latent_gaussian.h"

using namespace corbayes;

namespace {

MarginPrior as_margin_prior(const Rcpp::List& spec, const Design& design) {
  MarginPrior prior{as_vector(spec["coef_precision"], design.coefficient_count(), "coef_precision"),
                    as_variance_prior(spec["variance"]),
                    as_vector(spec["least_df"], design.variables, "least_df"),
                    as_vector(spec["most_df"], design.variables, "most_df")};
  require_size(prior.variance.rate.size() == design.variables, "rate");
  return prior;
}

CopulaScores as_scores(const Rcpp::List& rows) { return {select_kernels(), as_responses(rows)}; }

// A column's levels count from zero, and skip none.
ObservedRanks as_ranks(const Matrix& levels, const Indices& columns) {
  require_size(levels.cols() == length(columns), "ranked");
  require_size(
      std::adjacent_find(columns.begin(), columns.end(), std::greater_equal<>()) == columns.end(),
      "ranked");
  for (Index a = 0; a < levels.cols(); ++a) {
    std::set<double> seen;
    for (Index i = 0; i < levels.rows(); ++i) {
      if (!std::isnan(levels(i, a))) seen.insert(levels(i, a));
    }
    require_size(!seen.empty(), "levels");
    require_levels(levels.col(a), length(seen));
  }
  return {levels, columns};
}

}  // namespace

// `levels` has the columns with rank margins, and `ranked` their places, counted from zero.
// [[Rcpp::export(rng = false)]]
SEXP cpp_copula_model(SEXP prior, const Rcpp::List& regression, const Rcpp::List& margin_prior,
                      SEXP sd, SEXP levels, SEXP ranked) {
  const Design design = as_design(regression);
  const MarginPrior margins = as_margin_prior(margin_prior, design);
  const Margins estimate{
      as_vector(regression["least_squares"], design.coefficient_count(), "least_squares"),
      as_vector(sd, design.variables, "sd"), margins.least_df};
  const Matrix ranks = as_matrix(levels);
  require_size(ranks.cols() == 0 || ranks.rows() == design.rows(), "levels");
  const Indices places = as_indices(ranked, 0, design.variables + ranks.cols() - 1, "ranked");
  return to_handle(copula_model(from_handle<PriorFactory>(prior), as_scores(regression), design,
                                margins, estimate, as_ranks(ranks, places)));
}

// With rank margins alone.
// [[Rcpp::export(rng = false)]]
SEXP cpp_rank_model(SEXP prior, bool expanded, SEXP levels) {
  const Matrix y = as_table(levels, "levels");
  Indices columns(y.cols());
  std::iota(columns.begin(), columns.end(), 0);
  const RowRegression nothing(select_kernels(), {Matrix(y.rows(), 0), y.cols(), false}, {}, {});
  return to_handle(latent_gaussian_model(
      from_handle<PriorFactory>(prior), expanded, nothing, static_cast<double>(y.rows()),
      [ranks = as_ranks(y, columns)] { return std::make_unique<ObservedRanks>(ranks); }));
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

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_margin_posterior(const Rcpp::List& rows, const Rcpp::List& margin_prior,
                                SEXP precision, SEXP position) {
  const Design design = as_design(rows);
  const MarginPrior prior = as_margin_prior(margin_prior, design);
  MarginPosterior posterior(as_scores(rows), design, prior);
  const Matrix inverse = as_square(precision, design.variables, "precision");
  const Index free_df = (prior.least_df.array() < prior.most_df.array()).count();
  const Vector point =
      as_vector(position, design.coefficient_count() + design.variables + free_df, "position");
  posterior.learn_metric(point, 1);
  posterior.prepare(inverse);
  Vector gradient(point.size());
  const double log_density = posterior.log_density(point, gradient);
  return Rcpp::List::create(Rcpp::Named("log_density") = log_density,
                            Rcpp::Named("gradient") = to_r(gradient),
                            Rcpp::Named("scores") = to_r(posterior.scores_at(point).scores().z));
}
