// The stochastic volatility model.
#include "convert.h"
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
