// R's tables of rows as the models' structures.
#ifndef CORBAYES_CONVERT_ROWS_H_
#define CORBAYES_CONVERT_ROWS_H_

#include <string>
#include <vector>

#include "convert.h"
#include "models/copula/copula_rows.h"
#include "models/shared/group_rows.h"
#include "models/shared/scales.h"

namespace corbayes {

inline VariancePrior as_variance_prior(const Rcpp::List& spec) {
  return {Rcpp::as<double>(spec["shape"]), as_vector(spec["rate"])};
}

inline Matrix as_responses(const Rcpp::List& rows) { return as_table(rows["y"], "y"); }

inline double as_unit_count(const Rcpp::List& rows) {
  const double n = Rcpp::as<double>(rows["n"]);
  require_size(n > 0, "n");
  return n;
}

inline Design as_design(const Rcpp::List& rows) {
  const Matrix y = as_responses(rows);
  Design design{as_matrix(rows["x"]), y.cols(), Rcpp::as<bool>(rows["shared"])};
  require_size(design.x.rows() == (design.shared ? y.size() : y.rows()), "x");
  return design;
}

// Levels index arrays, so each entry of `column` must be NaN or a whole number below `count`.
inline void require_levels(ConstVectorRef column, Index count) {
  for (Index i = 0; i < column.size(); ++i) {
    const double level = column(i);
    if (level < 0 || level >= static_cast<double>(count) || level > std::floor(level))
      throw std::invalid_argument("an outcome is not one of its variable's levels");
  }
}

// Without a `coef_mean`, the means are zero.
inline CoefficientPrior as_coefficient_prior(const Rcpp::List& rows, Index count) {
  return {as_vector(rows["coef_precision"], count, "coef_precision"),
          rows.containsElementNamed("coef_mean") ? as_vector(rows["coef_mean"], count, "coef_mean")
                                                 : Vector::Zero(count)};
}

inline RowRegression as_row_regression(const Rcpp::List& regression) {
  const Design design = as_design(regression);
  const Index count = design.coefficient_count();
  return {select_kernels(), design, as_coefficient_prior(regression, count),
          as_vector(regression["least_squares"], count, "least_squares")};
}

// A prior on one matrix serves rows that are one group.
inline MatricesFactory as_matrices(SEXP prior) {
  if (const PriorFactory* single = held_by<PriorFactory>(prior))
    return separate_matrices({*single});
  return from_handle<MatricesFactory>(prior);
}

// Calls `convert` on each group of rows, having checked that they have one design.
template <typename Convert>
auto convert_groups(const Rcpp::List& groups, Convert convert) {
  require_size(groups.size() > 0, "groups");
  const Design first = as_design(Rcpp::as<Rcpp::List>(groups[0]));
  std::vector<decltype(convert(groups))> result;
  for (SEXP group : groups) {
    const Design design = as_design(group);
    require_size(design.variables == first.variables && design.terms() == first.terms() &&
                     design.shared == first.shared,
                 "groups");
    result.push_back(convert(Rcpp::List(group)));
  }
  return result;
}

inline RowsInGroups as_rows_in_groups(const Rcpp::List& groups, bool common) {
  const auto convert = [](const Rcpp::List& rows) {
    return GroupRows{as_row_regression(rows), as_responses(rows), as_unit_count(rows), {}, {}};
  };
  return {convert_groups(groups, convert), common};
}

inline std::vector<NamedMargin> as_named_margins(const Rcpp::List& rows) {
  const Matrix y = as_responses(rows);
  const Rcpp::List margins = rows["margins"];
  require_size(margins.size() == y.cols(), "margins");
  std::vector<NamedMargin> result;
  for (Index j = 0; j < y.cols(); ++j) {
    const auto margin = Rcpp::as<Rcpp::List>(margins[j]);
    result.push_back(
        {Rcpp::as<std::string>(margin["name"]), {y.col(j), as_fields(margin["settings"])}});
  }
  return result;
}

}  // namespace corbayes

#endif  // CORBAYES_CONVERT_ROWS_H_
