// Missing responses given the observed ones, and the analysis of completed tables.
#include <algorithm>

#include "convert.h"
#include "math/bounded_normal.h"
#include "math/cumulative_logit.h"

using namespace corbayes;

// For each of `draws` (rising numbers), each unit's normal scores within their limits. Limits and
// results fill arrays of dimension (draws, units, variables). `df` is infinite, or that of t rows.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_bounded_scores(const Rcpp::List& matrices, SEXP draws, SEXP df, SEXP lower,
                              SEXP upper, int seed) {
  const PackedView view = as_packed_view(matrices);
  const Indices chosen = as_chosen_draws(draws, view.draws);
  const Index count = length(chosen);
  const Vector dfs = as_vector(df, count, "df");
  const Matrix least = as_table(lower, "lower").transpose();
  require_size(least.rows() == view.order && count > 0 && least.cols() % count == 0, "lower");
  const Matrix most = as_matrix(upper, least.cols(), view.order, "upper").transpose();
  Matrix value(least.cols(), view.order);
  Matrix centre = value;
  Matrix spread = value;
  MatrixReader reader(view);
  Rng rng(static_cast<std::uint32_t>(seed), 0);
  Index current = 0;
  for (Index c = 0; c < count; ++c) {
    Rcpp::checkUserInterrupt();
    for (; current < chosen[c]; ++current) reader.next();
    if (!(dfs(c) > 0)) throw std::invalid_argument("`df` is out of range");
    BoundedNormal law(to_correlation(reader.covariance()), dfs(c));
    for (Index row = c; row < least.cols(); row += count) {
      law.draw(least.col(row), most.col(row), rng);
      value.row(row) = law.value;
      centre.row(row) = law.centre;
      spread.row(row) = law.spread;
    }
  }
  return Rcpp::List::create(Rcpp::Named("value") = to_r(value),
                            Rcpp::Named("centre") = to_r(centre),
                            Rcpp::Named("spread") = to_r(spread));
}

// A fit to each column of `y`. The results have a row for each column of `x`.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_cumulative_logits(SEXP x, SEXP y) {
  const Matrix design = as_table(x, "x");
  const Matrix outcomes = as_table(y, "y");
  require_size(outcomes.rows() == design.rows() && outcomes.allFinite(), "y");
  Matrix estimates(design.cols(), outcomes.cols());
  Matrix variances = estimates;
  for (Index c = 0; c < outcomes.cols(); ++c) {
    Rcpp::checkUserInterrupt();
    const LogitFit fit = fit_cumulative_logit(design, outcomes.col(c));
    estimates.col(c) = fit.coefficients;
    variances.col(c) = fit.variances;
  }
  return Rcpp::List::create(Rcpp::Named("estimates") = to_r(estimates),
                            Rcpp::Named("variances") = to_r(variances));
}
