// The multivariate probit model.
#include "convert_rows.h"
#include "math/truncated_normal.h"
#include "models/probit/probit.h"
#include "models/shared/latent_gaussian.h"

using namespace corbayes;

// [[Rcpp::export(rng = false)]]
SEXP cpp_probit_model(SEXP prior, const Rcpp::List& groups, bool common, int levels,
                      double cutpoint_precision) {
  in_range(levels, 2, kUnlimited, "levels");
  const RowsInGroups rows = as_rows_in_groups(groups, common);
  for (Index g = 0; g < rows.size(); ++g) {
    for (Index j = 0; j < rows[g].y.cols(); ++j) require_levels(rows[g].y.col(j), levels);
  }
  return to_handle(
      latent_gaussian_model(as_matrices(prior), rows, observe_levels(levels, cutpoint_precision)));
}

// For the tests that hold the sampler to its distribution function.
// [[Rcpp::export(rng = false)]]
std::vector<double> cpp_truncated_normals(int count, double lower, double upper, int seed) {
  Rng rng(static_cast<std::uint32_t>(seed), 0);
  std::vector<double> draws(in_range(count, 0, kUnlimited, "count"));
  for (double& draw : draws) draw = truncated_normal(lower, upper, rng);
  return draws;
}

// The vector kernel's transition of `start`, for the same tests.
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
