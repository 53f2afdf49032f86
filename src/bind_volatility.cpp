// The stochastic volatility model.
#include "convert.h"
#include "models/level_jump.h"
#include "models/volatility.h"

using namespace corbayes;

// `hyperparameters` is empty for fixed volatility, and otherwise the fields of VolatilityPrior.
// [[Rcpp::export(rng = false)]]
SEXP cpp_volatility_model(SEXP prior, SEXP returns, const std::vector<double>& hyperparameters,
                          int recorded_days) {
  std::optional<VolatilityPrior> volatility;
  if (!hyperparameters.empty()) {
    volatility = {hyperparameters.at(0), hyperparameters.at(1), hyperparameters.at(2)};
  }
  return to_handle(volatility_model(from_handle<PriorFactory>(prior), select_kernels(),
                                    as_matrix(returns), volatility, recorded_days));
}

// For the test that holds the level jump to the prior. Returns the shift, phi and tau.
// [[Rcpp::export(rng = false)]]
std::vector<double> cpp_jump_level(const std::vector<double>& hyperparameters, double size_shape,
                                   double size_rate, SEXP path, double phi, int seed) {
  Rng rng(static_cast<std::uint32_t>(seed), 0);
  Autoregression law{phi, 1};
  const double shift =
      jump_level({hyperparameters.at(0), hyperparameters.at(1), hyperparameters.at(2)},
                 {size_shape, size_rate}, as_vector(path), law, rng);
  return {shift, law.phi, law.tau};
}
