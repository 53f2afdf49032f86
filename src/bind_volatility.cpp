// The stochastic volatility model.
#include "convert.h"
#include "models/volatility/mode_jump.h"
#include "models/volatility/volatility.h"

using namespace corbayes;

namespace {

VolatilityPrior as_volatility_prior(const std::vector<double>& hyperparameters) {
  require_size(hyperparameters.size() == 3, "hyperparameters");
  return {hyperparameters[0], hyperparameters[1], hyperparameters[2]};
}

}  // namespace

// `hyperparameters` is empty for fixed volatility, and otherwise the fields of VolatilityPrior.
// [[Rcpp::export(rng = false)]]
SEXP cpp_volatility_model(SEXP prior, SEXP returns, const std::vector<double>& hyperparameters,
                          int recorded_days) {
  std::optional<VolatilityPrior> volatility;
  if (!hyperparameters.empty()) volatility = as_volatility_prior(hyperparameters);
  const Matrix days = as_table(returns, "returns");
  return to_handle(volatility_model(from_handle<PriorFactory>(prior), select_kernels(), days,
                                    volatility,
                                    in_range(recorded_days, 1, days.rows(), "recorded_days")));
}

// For the test that holds the level jump to the prior. Returns the shift, phi and tau.
// [[Rcpp::export(rng = false)]]
std::vector<double> cpp_jump_level(const std::vector<double>& hyperparameters, double size_shape,
                                   double size_rate, SEXP path, double phi, int seed) {
  Rng rng(static_cast<std::uint32_t>(seed), 0);
  const Vector days = as_vector(path);
  require_size(days.size() > 0, "path");
  Autoregression law{phi, 1};
  const double shift =
      jump_level(as_volatility_prior(hyperparameters), {size_shape, size_rate}, days, law, rng);
  return {shift, law.phi, law.tau};
}
