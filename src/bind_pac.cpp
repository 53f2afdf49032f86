// The priors on partial autocorrelations, and the maps to and from correlations.
#include "convert.h"
#include "math/partial_autocorrelation.h"
#include "priors/pac/patterns.h"
#include "priors/pac/selection.h"
#include "priors/pac/shrinkage.h"

using namespace corbayes;

namespace {

LagDecay as_lag_decay(const Rcpp::List& decay) {
  const auto numbers = [&](const char* name, std::size_t least) {
    auto values = Rcpp::as<std::vector<double>>(decay[name]);
    require_size(values.size() >= least && values.size() <= 2, name);
    return values;
  };
  return LagDecay({numbers("eps0", 1), numbers("gamma", 1), numbers("share", 0),
                   in_range(Rcpp::as<int>(decay["cap"]), 1, kUnlimited, "cap"),
                   in_range(Rcpp::as<int>(decay["levels"]), 1, kUnlimited, "levels")});
}

ShiftedBeta as_shifted_beta(SEXP shape) {
  const Vector shapes = as_vector(shape, 2, "shape");
  return {shapes(0), shapes(1)};
}

template <typename MakeLaw>
SEXP pac_handle(MakeLaw make_law, Index bandwidth) {
  return prior_handle(pac_prior(make_law, in_range(bandwidth, 1, kUnlimited, "bandwidth")),
                      [bandwidth](Index order) { return bandwidth < order; });
}

}  // namespace

// [[Rcpp::export(rng = false)]]
SEXP cpp_pac_shrinkage_prior(const Rcpp::List& decay, int bandwidth) {
  const LagDecay variance = as_lag_decay(decay);
  return pac_handle([variance] { return shrinkage_pac_law(variance); }, bandwidth);
}

// If `estimated`, `shape` is the shape and the rate of the prior on each of the slab's shapes.
// [[Rcpp::export(rng = false)]]
SEXP cpp_pac_selection_prior(SEXP shape, bool estimated, const Rcpp::List& decay, int bandwidth) {
  const ShiftedBeta given = as_shifted_beta(shape);
  const ShiftedBeta slab = estimated ? ShiftedBeta{given.a / given.b, given.a / given.b} : given;
  const auto prior = estimated ? std::optional(SlabPrior{given.a, given.b}) : std::nullopt;
  const LagDecay inclusion = as_lag_decay(decay);
  return pac_handle([slab, prior, inclusion] { return selection_pac_law(slab, prior, inclusion); },
                    bandwidth);
}

// [[Rcpp::export(rng = false)]]
SEXP cpp_pac_beta_prior(SEXP shape, int bandwidth) {
  return pac_handle([law = as_shifted_beta(shape)] { return beta_pac_law(law); }, bandwidth);
}

// [[Rcpp::export(rng = false)]]
SEXP cpp_ar1_prior() { return pac_handle(ar1_pac_law, 1); }

// [[Rcpp::export(rng = false)]]
SEXP cpp_timed_ar1_prior(SEXP gaps) {
  const Vector given = as_vector(gaps);
  require_size(given.size() > 0 && given.allFinite() && given.minCoeff() > 0, "gaps");
  const Vector relative = given / given.minCoeff();
  return prior_handle(pac_prior([relative] { return timed_ar1_pac_law(relative); }, 1),
                      given.size() + 1);
}

// [[Rcpp::export(rng = false)]]
SEXP cpp_exchangeable_prior(int order) {
  in_range(order, 2, kUnlimited, "order");
  return prior_handle(pac_prior(exchangeable_pac_law, order - 1), order);
}

// [[Rcpp::export(rng = false)]]
SEXP cpp_toeplitz_prior(int order) {
  in_range(order, 2, kUnlimited, "order");
  return prior_handle(pac_prior(toeplitz_pac_law, order - 1), order);
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_pac_to_correlation(SEXP pac) {
  return to_r(pac_to_correlation(as_square(pac, "pac")));
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_correlation_to_pac(SEXP correlation) {
  return to_r(correlation_to_pac(as_square(correlation, "correlation")));
}

// Sweeps from one band of Fisher's z to another, and returns the change in log likelihood that
// each site reports, for the tests that hold the lattice to the plain formula.
// [[Rcpp::export(rng = false)]]
std::vector<double> cpp_lattice_changes(SEXP from, SEXP to, SEXP scatter, double n) {
  PacBand z = as_table(from, "from");
  require_size(z.cols() < z.rows(), "from");
  const PacBand target = as_matrix(to, z.rows(), z.cols(), "to");
  std::vector<double> values;
  for_each_pac(target, [&](Index /*lag*/, double value) { values.push_back(value); });
  std::vector<double> changes;
  const ShiftedBeta flat{0, 0};
  Lattice(z.rows(), z.cols())
      .sweep({as_square(scatter, z.rows(), "scatter"), n}, z,
             [&](const SiteLikelihood& site, Index /*lag*/, double old) {
               const double value = values[changes.size()];
               changes.push_back(flat.log_posterior(site, value) - flat.log_posterior(site, old));
               return value;
             });
  return changes;
}
