// The responses' fast paths, for the tests that hold them to their plain formulas.
#include "convert_rows.h"
#include "math/normal_scores.h"
#include "math/truncated_normal.h"
#include "models/responses/margin_posterior.h"

using namespace corbayes;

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
  Tables tables({as_table_data(rows)}, false);
  FixedEffects fixed(tables, {as_regression(rows)});
  tables.terms = {&fixed};
  require_size(length(tables.scored_columns) == tables.columns(), "margins");
  MarginPosterior posterior(tables, fixed, 0);
  const Matrix inverse = as_square(precision, tables.columns(), "precision");
  const Vector point = as_vector(position, posterior.position().size(), "position");
  posterior.learn_metric(point, 1);
  posterior.prepare({&inverse});
  Vector gradient(point.size());
  const double log_density = posterior.log_density(point, gradient);
  return Rcpp::List::create(Rcpp::Named("log_density") = log_density,
                            Rcpp::Named("gradient") = to_r(gradient),
                            Rcpp::Named("scores") = to_r(tables[0].errors));
}

// [[Rcpp::export(rng = false)]]
std::vector<double> cpp_truncated_normals(int count, double lower, double upper, int seed) {
  Rng rng(static_cast<std::uint32_t>(seed), 0);
  std::vector<double> draws(in_range(count, 0, kUnlimited, "count"));
  for (double& draw : draws) draw = truncated_normal(lower, upper, rng);
  return draws;
}

// The vector kernel's transition of `start`.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_slice_truncated(SEXP start, double centre, double sd, double lower,
                                        double upper, int seed) {
  Vector z = as_vector(start);
  require_size(z.size() > 0, "start");
  const Vector centres = Vector::Constant(z.size(), centre);
  const Vector lowers = Vector::Constant(z.size(), lower);
  const Vector uppers = Vector::Constant(z.size(), upper);
  select_kernels().slice_truncated({centres.data(), sd, lowers.data(), uppers.data()}, z.size(),
                                   Rng(static_cast<std::uint32_t>(seed), 0).bits(), z.data());
  return to_r(z);
}
