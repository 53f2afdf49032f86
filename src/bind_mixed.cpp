// What the draws of a linear mixed model with one grouping factor say of each unit.
#include "convert_rows.h"
#include "math/random.h"
#include "models/likelihood/unit_effects.h"

using namespace corbayes;

namespace {

MixedRows as_mixed_rows(const Rcpp::List& rows) {
  const Index units = in_range(Rcpp::as<int>(rows["units"]), 1, kUnlimited, "units");
  MixedRows result{as_vector(rows["y"]), as_matrix(rows["x"]), as_table(rows["z"], "z"),
                   as_places(rows["unit"], units, "unit"), units};
  const Index count = result.y.size();
  require_size(result.x.rows() == count && result.z.rows() == count && length(result.unit) == count,
               "rows");
  return result;
}

// Calls use(number, units, log_det_precision) at each of the `chosen` draws.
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
    units.condition(coefficients.col(draw - 1), precision, sigma(draw - 1) * sigma(draw - 1));
    use(number++, units, reader.log_det_precision() - 2 * sum_log(sd.col(draw - 1)));
  }
}

}  // namespace

// A row per unit, and a column for each of the `chosen` draws.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_mixed_log_densities(const Rcpp::List& parameters, const Rcpp::List& rows,
                                            SEXP chosen) {
  const MixedRows data = as_mixed_rows(rows);
  Matrix result(data.units, Rf_xlength(chosen));
  for_mixed_draws(parameters, data, chosen,
                  [&](Index number, const UnitEffects& units, double log_det) {
                    result.col(number) = units.log_densities(log_det);
                  });
  return to_r(result);
}

// A column for each of the `chosen` draws, with each effect of all the units in turn: a draw of
// them given the rows, or unless `drawn` their mean.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_mixed_effects(const Rcpp::List& parameters, const Rcpp::List& rows,
                                      SEXP chosen, bool drawn, int seed) {
  const MixedRows data = as_mixed_rows(rows);
  Rng rng(static_cast<std::uint32_t>(seed), 0);
  Matrix result = Matrix::Zero(data.z.cols() * data.units, Rf_xlength(chosen));
  for_mixed_draws(parameters, data, chosen,
                  [&](Index number, const UnitEffects& units, double /*log_det*/) {
                    Matrix noise = Matrix::Zero(data.z.cols(), data.units);
                    if (drawn) rng.fill_normal(Eigen::Map<Vector>(noise.data(), noise.size()));
                    Eigen::Map<Matrix>(&result(0, number), data.units, data.z.cols()) =
                        units.effects(noise.transpose());
                  });
  return to_r(result);
}
