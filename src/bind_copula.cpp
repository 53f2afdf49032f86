// The Gaussian copula model and its density, which also scores the Gaussian model.
#include "convert.h"
#include "models/copula.h"

using namespace corbayes;

namespace {

MarginPrior as_margin_prior(const Rcpp::List& spec) {
  return {as_vector(spec["coef_precision"]), as_variance_prior(spec["variance"]),
          as_vector(spec["least_df"]), as_vector(spec["most_df"])};
}

CopulaScores as_scores(SEXP y, SEXP design) {
  return {select_kernels(), as_matrix(y), as_matrix(design)};
}

}  // namespace

// [[Rcpp::export(rng = false)]]
SEXP cpp_copula_model(SEXP prior, SEXP y, SEXP design, const Rcpp::List& margin_prior, SEXP coef,
                      SEXP sd) {
  const MarginPrior margins = as_margin_prior(margin_prior);
  return to_handle(copula_model(from_handle<PriorFactory>(prior), as_scores(y, design), margins,
                                {as_matrix(coef), as_vector(sd), margins.least_df}));
}

// The log density of the rows of `y` under each draw. The margins have one column per draw, and
// `sd` multiplies any scales that the stored matrices have. Returns the total for each draw, and
// the log of the mean density for each row.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_copula_log_densities(const Rcpp::List& matrices, SEXP y, SEXP design, SEXP coef,
                                    SEXP sd, SEXP df) {
  const PackedView view = as_packed_view(matrices);
  const Matrix coefs = as_matrix(coef);
  const Matrix sds = as_matrix(sd);
  const Matrix dfs = as_matrix(df);
  MatrixReader reader(view);
  CopulaScores scores = as_scores(y, design);
  Vector totals(view.draws);
  Eigen::ArrayXd peak = Eigen::ArrayXd::Constant(Rf_nrows(y), -1e300);
  Eigen::ArrayXd relative_sum = Eigen::ArrayXd::Zero(Rf_nrows(y));
  for (Index draw = 0; draw < view.draws; ++draw) {
    Rcpp::checkUserInterrupt();
    reader.next();
    const Vector scale = reader.covariance().diagonal().cwiseSqrt();
    scores.set_margins(
        {Eigen::Map<const Matrix>(coefs.col(draw).data(), Rf_ncols(design), view.order),
         sds.col(draw).cwiseProduct(scale), dfs.col(draw)});
    scores.set_precision(scale.asDiagonal() * reader.precision() * scale.asDiagonal());
    const Eigen::ArrayXd rows = scores.row_log_densities().array() +
                                reader.log_det_precision() / 2 + scale.array().log().sum();
    totals(draw) = rows.sum();
    const Eigen::ArrayXd raised = peak.max(rows);
    relative_sum = relative_sum * (peak - raised).exp() + (rows - raised).exp();
    peak = raised;
  }
  const Vector means = peak + (relative_sum / static_cast<double>(view.draws)).log();
  return Rcpp::List::create(Rcpp::Named("by_draw") = to_r(totals),
                            Rcpp::Named("by_row") = to_r(means));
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
Rcpp::List cpp_margin_posterior(SEXP y, SEXP design, const Rcpp::List& margin_prior, SEXP precision,
                                SEXP position) {
  MarginPosterior posterior(as_scores(y, design), as_margin_prior(margin_prior));
  const Matrix inverse = as_matrix(precision);
  const Vector point = as_vector(position);
  posterior.learn_metric(point, 1);
  posterior.prepare(inverse);
  Vector gradient(point.size());
  const double log_density = posterior.log_density(point, gradient);
  return Rcpp::List::create(Rcpp::Named("log_density") = log_density,
                            Rcpp::Named("gradient") = to_r(gradient),
                            Rcpp::Named("scatter") = to_r(posterior.scatter(point).sum));
}
