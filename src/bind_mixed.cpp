// The linear mixed model, and what its draws say of each unit.
#include "convert_rows.h"
#include "models/mixed/mixed.h"

using namespace corbayes;

namespace {

// Units count from one in R.
MixedRows as_mixed_rows(const Rcpp::List& rows) {
  const Index units = in_range(Rcpp::as<int>(rows["units"]), 1, kUnlimited, "units");
  MixedRows result{as_vector(rows["y"]), as_matrix(rows["x"]), as_table(rows["z"], "z"),
                   as_indices(rows["unit"], 1, units, "unit"), units};
  const Index count = result.y.size();
  require_size(result.x.rows() == count && result.z.rows() == count && length(result.unit) == count,
               "rows");
  for (Index& unit : result.unit) --unit;
  return result;
}

// Calls use(number, units, residuals, log_det_precision) at each of the `chosen` draws.
template <typename Use>
void for_mixed_draws(const Rcpp::List& parameters, const MixedRows& rows, SEXP chosen, Use use) {
  const PackedView view = as_packed_view(parameters["matrices"]);
  require_size(view.order == rows.z.cols(), "z");
  const Matrix sd = as_matrix(parameters["sd"], view.order, view.draws, "sd");
  const Matrix coefficients = as_matrix(parameters["coef"], rows.x.cols(), view.draws, "coef");
  const Vector sigma = as_vector(parameters["sigma"], view.draws, "sigma");
  UnitEffects units(rows);
  MatrixReader reader(view);
  Index number = 0;
  Index current = 0;
  for (const Index draw : as_chosen_draws(chosen, view.draws)) {
    Rcpp::checkUserInterrupt();
    for (; current < draw; ++current) reader.next();
    Matrix precision = reader.precision();
    scale_symmetric(sd.col(draw - 1).cwiseInverse(), precision);
    units.factor(precision, sigma(draw - 1) * sigma(draw - 1));
    use(number++, units, units.fixed_residuals(coefficients.col(draw - 1)),
        reader.log_det_precision() - 2 * sum_log(sd.col(draw - 1)));
  }
}

}  // namespace

// [[Rcpp::export(rng = false)]]
SEXP cpp_mixed_model(SEXP prior, const Rcpp::List& rows, bool on_covariance, double df,
                     SEXP scales) {
  const MixedRows data = as_mixed_rows(rows);
  return to_handle(mixed_model(from_handle<PriorFactory>(prior), data,
                               {as_coefficient_prior(rows, data.x.cols()), df,
                                as_vector(scales, data.z.cols() + 1, "scales"), on_covariance}));
}

// A row per unit, and a column for each of the `chosen` draws.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_mixed_log_densities(const Rcpp::List& parameters, const Rcpp::List& rows,
                                            SEXP chosen) {
  const MixedRows data = as_mixed_rows(rows);
  Matrix result(data.units, Rf_xlength(chosen));
  for_mixed_draws(
      parameters, data, chosen,
      [&](Index number, const UnitEffects& units, const Vector& residuals, double log_det) {
        result.col(number) = units.log_densities(residuals, log_det);
      });
  return to_r(result);
}

// A column for each of the `chosen` draws, with each unit's effects in turn: a draw of them given
// the rows, or unless `drawn` their mean.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_mixed_effects(const Rcpp::List& parameters, const Rcpp::List& rows,
                                      SEXP chosen, bool drawn, int seed) {
  const MixedRows data = as_mixed_rows(rows);
  Rng rng(static_cast<std::uint32_t>(seed), 0);
  Matrix result = Matrix::Zero(data.z.cols() * data.units, Rf_xlength(chosen));
  for_mixed_draws(
      parameters, data, chosen,
      [&](Index number, const UnitEffects& units, const Vector& residuals, double /*log_det*/) {
        if (drawn) rng.fill_normal(result.col(number));
        Eigen::Map<Matrix> effects(&result(0, number), data.z.cols(), data.units);
        effects = units.effects(units.scores(residuals) + effects);
      });
  return to_r(result);
}
