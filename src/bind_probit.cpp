// The multivariate probit model.
#include "convert.h"
#include "math/truncated_normal.h"
#include "models/probit.h"

using namespace corbayes;

// [[Rcpp::export(rng = false)]]
SEXP cpp_probit_model(SEXP prior, const Rcpp::List& regression, SEXP coef_precision) {
  return to_handle(latent_gaussian_model(from_handle<PriorFactory>(prior), select_kernels(),
                                         as_row_regression(regression, coef_precision),
                                         Rcpp::as<double>(regression["n"]),
                                         observed_signs(as_matrix(regression["y"]))));
}

// For the tests that hold the sampler to its distribution function.
// [[Rcpp::export(rng = false)]]
std::vector<double> cpp_truncated_normals(int count, double lower, double upper, int seed) {
  Rng rng(static_cast<std::uint32_t>(seed), 0);
  std::vector<double> draws(count);
  for (double& draw : draws) draw = truncated_normal(lower, upper, rng);
  return draws;
}
