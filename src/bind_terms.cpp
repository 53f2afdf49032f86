// The terms of the predictor, besides the fixed effects.
#include "convert_rows.h"
#include "models/terms/group_effects.h"
#include "models/terms/missing_covariates.h"
#include "models/terms/offset.h"

using namespace corbayes;

namespace {

CovariateModelSpec as_covariate_model(const Rcpp::List& model, Index groups) {
  const Matrix start = as_table(model["y"], "y");
  const auto like_start = [&](const char* name) {
    return as_matrix(model[name], start.rows(), start.cols(), name);
  };
  const Index blocks = in_range(Rcpp::as<int>(model["block_count"]), 1, kUnlimited, "block_count");
  CovariateModelSpec spec{start,
                          like_start("lower"),
                          like_start("upper"),
                          like_start("is_missing"),
                          as_regression(model),
                          from_handle<PriorFactory>(model["prior"]),
                          as_places(model["unit_block"], blocks, "unit_block"),
                          {},
                          blocks};
  for (SEXP rows : Rcpp::List(model["row_block"]))
    spec.row_block.push_back(as_places(rows, blocks, "row_block"));
  require_size(length(spec.unit_block) == start.rows() && length(spec.row_block) == groups,
               "unit_block");
  return spec;
}

IncompleteCovariate as_incomplete_covariate(const Rcpp::List& covariate,
                                            const std::vector<CovariateModelSpec>& models) {
  const Index model = in_range(Rcpp::as<int>(covariate["model"]), 1, length(models), "model") - 1;
  const Index variables = models[model].start.cols();
  const Index first = in_range(Rcpp::as<int>(covariate["first"]), 1, variables, "first") - 1;
  const Vector knots = as_vector(covariate["knots"]);
  require_size(knots.size() != 1, "knots");
  return {model, first, in_range(Rcpp::as<int>(covariate["count"]), 1, variables - first, "count"),
          knots};
}

// `set` has the rows in which the same covariates are missing together.
void add_changes(const Rcpp::List& set, MissingCovariatesSpec& spec) {
  const Indices covariates = as_places(set["covariates"], length(spec.covariates), "covariates");
  const Indices groups = as_places(set["group"], length(spec.cells), "group");
  const Indices rows = as_places(set["row"], kUnlimited, "row");
  const Indices points = as_places(set["first_point"], spec.grid.cols(), "first_point");
  const Matrix units = as_matrix(set["units"], length(rows), length(covariates), "units");
  require_size(groups.size() == rows.size() && points.size() == rows.size(), "row");
  for (Index i = 0; i < length(rows); ++i) {
    DesignChange change{groups[i], rows[i], covariates, {}, points[i]};
    Index grid_size = 1;
    for (Index k = 0; k < units.cols(); ++k) {
      const IncompleteCovariate& covariate = spec.covariates[covariates[k]];
      change.units.push_back(
          Archive::as_count("units", units(i, k), 1, spec.models[covariate.model].start.rows()) -
          1);
      grid_size =
          in_range(grid_size * covariate.grid_size(), 1, spec.grid.cols() - points[i], "grid");
    }
    spec.changes.push_back(change);
  }
}

}  // namespace

// Each of `groups` has the design `z` of its rows, and their `level`.
// [[Rcpp::export(rng = false)]]
SEXP cpp_group_effects(SEXP prior, const Rcpp::List& groups, const Rcpp::List& term) {
  const std::vector<bool> regressed(
      in_range(Rcpp::as<int>(term["variables"]), 1, kUnlimited, "variables"), true);
  GroupEffectsSpec spec{Rcpp::as<std::string>(term["stem"]),
                        {},
                        {},
                        in_range(Rcpp::as<int>(term["level_count"]), 1, kUnlimited, "level_count"),
                        from_handle<PriorFactory>(prior),
                        as_vector(term["spread"]),
                        Rcpp::as<bool>(term["is_recorded"])};
  for (SEXP group : groups) {
    const Rcpp::List rows(group);
    spec.levels.push_back(as_places(rows["level"], spec.level_count, "level"));
    spec.designs.push_back(as_design(rows["z"], regressed, Rcpp::as<bool>(term["shared"]),
                                     length(spec.levels.back())));
    require_size(
        spec.spread.size() > 0 && spec.designs.back().coefficient_count() == spec.spread.size(),
        "spread");
  }
  return to_handle(group_effects(std::move(spec)));
}

// R/term-covariates.R describes the `term`.
// [[Rcpp::export(rng = false)]]
SEXP cpp_missing_covariates(const Rcpp::List& term) {
  MissingCovariatesSpec spec;
  spec.grid = as_table(term["grid"], "grid");
  for (SEXP cells : Rcpp::List(term["cells"]))
    spec.cells.push_back(as_places(cells, kUnlimited, "cells"));
  for (SEXP model : Rcpp::List(term["models"]))
    spec.models.push_back(as_covariate_model(model, length(spec.cells)));
  for (SEXP covariate : Rcpp::List(term["covariates"]))
    spec.covariates.push_back(as_incomplete_covariate(covariate, spec.models));
  for (SEXP set : Rcpp::List(term["sets"])) add_changes(set, spec);
  return to_handle(missing_covariates(std::move(spec)));
}

// `values` has a table for each group.
// [[Rcpp::export(rng = false)]]
SEXP cpp_offset(const Rcpp::List& values) {
  std::vector<Matrix> tables;
  for (SEXP table : values) tables.push_back(as_matrix(table));
  return to_handle(offset(tables));
}
