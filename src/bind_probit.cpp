// The multivariate probit model.
#include "convert.h"
#include "math/truncated_normal.h"
#include "models/probit/probit.h"
#include "models/shared/latent_gaussian.h"

using namespace corbayes;

// [[Rcpp::export(rng = false)]]
SEXP cpp_probit_model(SEXP prior, bool expanded, const Rcpp::List& regression, SEXP coef_precision,
                      double cutpoint_precision) {
  return to_handle(latent_gaussian_model(
      from_handle<PriorFactory>(prior), expanded, as_row_regression(regression, coef_precision),
      Rcpp::as<double>(regression["n"]),
      observed_levels(as_responses(regression), as_levels(regression), cutpoint_precision)));
}

// For the tests that hold the sampler to its distribution function.
// [[Rcpp::export(rng = false)]]
std::vector<double> cpp_truncated_normals(int count, double lower, double upper, int seed) {
  Rng rng(static_cast<std::uint32_t>(seed), 0);
  std::vector<double> draws(in_range(count, 0, kUnlimited, "count"));
  for (double& draw : draws) draw = truncated_normal(lower, upper, rng);
  return draws;
}
