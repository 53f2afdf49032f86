// The scales of returns that change over time.
#include "convert.h"
#include "models/scales/volatility/asset_paths.h"
#include "models/scales/volatility/garch.h"
#include "models/scales/volatility/volatility.h"

using namespace corbayes;

namespace {

// The two parameters of a prior, or one fixed value.
std::vector<double> as_law_or_value(const Rcpp::List& spec, const std::string& name) {
  auto values = Rcpp::as<std::vector<double>>(spec[name]);
  require_size(values.size() == 1 || values.size() == 2, name);
  return values;
}

VolatilityPrior as_volatility_prior(const Rcpp::List& spec) {
  const std::vector<double> tau = as_law_or_value(spec, "tau");
  VolatilityPrior prior{Rcpp::as<double>(spec["phi_sd"]), tau.front(), tau.back(), {}, {}};
  if (spec.containsElementNamed("phi")) prior.phi = Rcpp::as<double>(spec["phi"]);
  if (tau.size() == 1) prior.tau = tau[0];
  return prior;
}

VolatilityParts as_volatility_parts(const Rcpp::List& spec, Index days) {
  const auto has = [&](const char* name) { return spec.containsElementNamed(name); };
  const Vector units = as_vector(spec["units"]);
  const Vector switching = as_vector(spec["switching"], 2, "switching");
  VolatilityParts parts{
      {},
      {},
      {},
      {in_range(Rcpp::as<int>(spec["regimes"]), 1, days, "regimes"), switching(0), switching(1)},
      has("discounts") ? as_vector(spec["discounts"], days, "discounts") : Vector(),
      in_range(Rcpp::as<int>(spec["recorded_days"]), 1, days, "recorded_days"),
      Rcpp::as<bool>(spec["summarised"]),
      units.array().rsqrt()};
  if (has("common")) parts.common = as_volatility_prior(spec["common"]);
  if (has("each")) parts.assets = asset_paths(as_volatility_prior(spec["each"]));
  if (has("garch")) {
    parts.assets = garch_scales({as_law_or_value(spec["garch"], "persistence"),
                                 as_law_or_value(spec["garch"], "reaction"), units});
  }
  if (has("means")) {
    parts.means = MeanPrior{units.cwiseSqrt(), {}};
    if (has("lag_scale")) parts.means->lag_scale = Rcpp::as<double>(spec["lag_scale"]);
  }
  if (has("spans")) parts.spans = as_matrix(spec["spans"], days, units.size(), "spans");
  if (has("df")) {
    const Vector limits = as_vector(spec["df"], 2, "df");
    parts.tails = DfPrior{limits(0), limits(1)};
  }
  return parts;
}

}  // namespace

// R/model-volatility.R describes the `parts`.
// [[Rcpp::export(rng = false)]]
SEXP cpp_volatility_scale(SEXP prior, int days, const Rcpp::List& parts) {
  const VolatilityParts converted = as_volatility_parts(parts, days);
  const ScaleFactory scale = volatility_scale(from_handle<PriorFactory>(prior), converted);
  return to_handle<ScaleFactory>(
      [scale, days, assets = converted.portfolio.size()](Tables& tables, Rng& rng) {
        require_size(tables.size() == 1 && tables[0].rows() == days && tables.columns() == assets &&
                         tables[0].margins.empty(),
                     "days");
        return scale(tables, rng);
      });
}

// For the test that holds the level jump to the prior. Returns the shift, phi and tau.
// [[Rcpp::export(rng = false)]]
std::vector<double> cpp_jump_level(const Rcpp::List& prior, double size_shape, double size_rate,
                                   SEXP path, double phi, int seed) {
  Rng rng(static_cast<std::uint32_t>(seed), 0);
  const Vector days = as_vector(path);
  require_size(days.size() > 0, "path");
  Autoregression law{phi, 1};
  const double shift =
      jump_level(as_volatility_prior(prior), {size_shape, size_rate, 0}, days, law, rng);
  return {shift, law.phi, law.tau};
}
