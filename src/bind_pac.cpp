// The priors on partial autocorrelations, and the maps to and from correlations.
#include "convert.h"
#include "math/partial_autocorrelation.h"
#include "priors/pac/selection.h"
#include "priors/pac/shrinkage.h"

using namespace corbayes;

// [[Rcpp::export(rng = false)]]
SEXP cpp_pac_shrinkage_prior(const std::vector<double>& eps0, const std::vector<double>& gamma,
                             int bandwidth) {
  const LagDecay variance(eps0, gamma);
  return to_handle(pac_prior([variance] { return shrinkage_pac_law(variance); }, bandwidth));
}

// [[Rcpp::export(rng = false)]]
SEXP cpp_pac_selection_prior(const std::vector<double>& shape, const std::vector<double>& eps0,
                             const std::vector<double>& gamma, int bandwidth) {
  const ShiftedBeta slab{shape.at(0), shape.at(1)};
  const LagDecay inclusion(eps0, gamma);
  return to_handle(
      pac_prior([slab, inclusion] { return selection_pac_law(slab, inclusion); }, bandwidth));
}

// [[Rcpp::export(rng = false)]]
SEXP cpp_pac_beta_prior(const std::vector<double>& shape, int bandwidth) {
  const ShiftedBeta law{shape.at(0), shape.at(1)};
  return to_handle(pac_prior([law] { return beta_pac_law(law); }, bandwidth));
}

// [[Rcpp::export(rng = false)]]
SEXP cpp_ar1_prior() { return to_handle(pac_prior(ar1_pac_law, 1)); }

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_pac_to_correlation(SEXP pac) {
  return to_r(pac_to_correlation(as_matrix(pac)));
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_correlation_to_pac(SEXP correlation) {
  return to_r(correlation_to_pac(as_matrix(correlation)));
}

// Sweeps from one band of Fisher's z to another, and returns the change in log likelihood that
// each site reports, for the tests that hold the lattice to the plain formula.
// [[Rcpp::export(rng = false)]]
std::vector<double> cpp_lattice_changes(SEXP from, SEXP to, SEXP scatter, double n) {
  PacBand z = as_matrix(from);
  const PacBand target = as_matrix(to);
  std::vector<double> values;
  for_each_pac(target, [&](Index /*lag*/, double value) { values.push_back(value); });
  std::vector<double> changes;
  const ShiftedBeta flat{0, 0};
  Lattice(z.rows(), z.cols())
      .sweep({as_matrix(scatter), n}, z,
             [&](const SiteLikelihood& site, Index /*lag*/, double old) {
               const double value = values[changes.size()];
               changes.push_back(flat.log_posterior(site, value) - flat.log_posterior(site, old));
               return value;
             });
  return changes;
}
