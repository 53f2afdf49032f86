// R's tables of rows as the models' structures.
#ifndef CORBAYES_CONVERT_ROWS_H_
#define CORBAYES_CONVERT_ROWS_H_

#include <string>
#include <vector>

#include "convert.h"
#include "models/terms/fixed_effects.h"

namespace corbayes {

inline VariancePrior as_variance_prior(const Rcpp::List& spec) {
  VariancePrior prior{Rcpp::as<double>(spec["shape"]), as_vector(spec["rate"])};
  if (spec.containsElementNamed("half_t_scale"))
    prior.half_t_scale = as_vector(spec["half_t_scale"], prior.rate.size(), "half_t_scale");
  return prior;
}

// R counts these from one.
inline Indices as_places(SEXP numbers, Index most, const std::string& name) {
  Indices places = as_indices(numbers, 1, most, name);
  for (Index& place : places) --place;
  return places;
}

inline Design as_design(SEXP x, const std::vector<bool>& regressed, bool shared, Index rows) {
  Design design(as_matrix(x), regressed, shared);
  require_size(design.x.rows() == rows * (design.shared ? design.variables() : 1), "x");
  require_size(
      !shared || std::count(regressed.begin(), regressed.end(), false) == 0 || design.terms() == 0,
      "regressed");
  return design;
}

// Without `regressed`, every variable has coefficients.
inline Design as_design(const Rcpp::List& rows) {
  const Rcpp::NumericMatrix y = rows["y"];
  std::vector<bool> regressed(y.ncol(), true);
  if (rows.containsElementNamed("regressed"))
    regressed = Rcpp::as<std::vector<bool>>(rows["regressed"]);
  require_size(y.ncol() > 0 && length(regressed) == y.ncol(), "regressed");
  return as_design(rows["x"], regressed, Rcpp::as<bool>(rows["shared"]), y.nrow());
}

inline std::vector<CoefficientMixture> as_mixtures(const Rcpp::List& rows, Index count) {
  std::vector<CoefficientMixture> mixtures;
  if (!rows.containsElementNamed("coef_mixtures")) return mixtures;
  for (SEXP given : Rcpp::List(rows["coef_mixtures"])) {
    const Rcpp::List own(given);
    const Vector weight = as_vector(own["weight"]);
    require_size(weight.size() > 0, "weight");
    mixtures.push_back({in_range(Rcpp::as<int>(own["place"]), 1, count, "place") - 1, weight,
                        as_vector(own["mean"], weight.size(), "mean"),
                        as_vector(own["sd"], weight.size(), "sd")});
  }
  return mixtures;
}

// Without a `coef_mean`, the prior means are zero.
inline Regression as_regression(const Rcpp::List& rows) {
  const Design design = as_design(rows);
  const Index count = design.coefficient_count();
  return {design,
          {as_vector(rows["coef_precision"], count, "coef_precision"),
           rows.containsElementNamed("coef_mean") ? as_vector(rows["coef_mean"], count, "coef_mean")
                                                  : Vector::Zero(count),
           as_mixtures(rows, count)},
          as_vector(rows["least_squares"], count, "least_squares")};
}

inline std::vector<MarginSpec> as_margins(const Rcpp::List& margins, const Matrix& y) {
  require_size(margins.size() == y.cols(), "margins");
  std::vector<MarginSpec> result;
  for (Index j = 0; j < y.cols(); ++j) {
    const auto margin = Rcpp::as<Rcpp::List>(margins[j]);
    result.push_back({Rcpp::as<std::string>(margin["name"]), y.col(j),
                      as_fields(margin["settings"]), y.cols() == 1});
  }
  return result;
}

// Only complete normal rows may have a `residual_scatter`, and then they may be none.
inline TableData as_table_data(const Rcpp::List& rows) {
  TableData data{as_matrix(rows["y"]), Rcpp::as<double>(rows["n"]), {}, {}};
  if (rows.containsElementNamed("margins")) data.margins = as_margins(rows["margins"], data.y);
  if (rows.containsElementNamed("residual_scatter")) {
    data.residual_scatter = as_square(rows["residual_scatter"], data.y.cols(), "residual_scatter");
  } else {
    require_size(data.y.rows() > 0, "y");
  }
  require_size(data.n > 0, "n");
  return data;
}

// A prior on one matrix serves rows that are one group.
inline MatricesFactory as_matrices(SEXP prior) {
  if (const PriorFactory* single = held_by<PriorFactory>(prior))
    return separate_matrices({*single});
  return from_handle<MatricesFactory>(prior);
}

}  // namespace corbayes

#endif  // CORBAYES_CONVERT_ROWS_H_
