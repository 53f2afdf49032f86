// The multivariate probit model.
#include "convert_rows.h"
#include "math/truncated_normal.h"
#include "models/probit/probit.h"
#include "models/shared/latent_gaussian.h"

using namespace corbayes;

// [[Rcpp::export(rng = false)]]
SEXP cpp_probit_model(SEXP prior, const Rcpp::List& groups, bool common,
                      double cutpoint_precision) {
  const std::vector<Levels> levels = convert_groups(groups, as_levels);
  for (const Levels& own : levels)
    require_size(!common || own.counts == levels[0].counts, "levels");
  return to_handle(latent_gaussian_model(as_matrices(prior), as_rows_in_groups(groups, common),
                                         observe_levels(levels, cutpoint_precision)));
}

// For the tests that hold the sampler to its distribution function.
// [[Rcpp::export(rng = false)]]
std::vector<double> cpp_truncated_normals(int count, double lower, double upper, int seed) {
  Rng rng(static_cast<std::uint32_t>(seed), 0);
  std::vector<double> draws(in_range(count, 0, kUnlimited, "count"));
  for (double& draw : draws) draw = truncated_normal(lower, upper, rng);
  return draws;
}
