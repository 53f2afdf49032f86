// The model of data, its scales, and the model without data.
#include "convert_rows.h"
#include "models/composed_model.h"
#include "models/prior_only.h"
#include "models/scales/scale.h"

using namespace corbayes;

namespace {

bool have_one_form(const ModelSpec& spec, Index group) {
  const Design& first = spec.regressions[0].design;
  const Design& design = spec.regressions[group].design;
  const auto have_one_name = [](const MarginSpec& a, const MarginSpec& b) {
    return a.name == b.name;
  };
  const std::vector<MarginSpec>& margins = spec.groups[group].margins;
  return design.variables() == first.variables() && design.terms() == first.terms() &&
         design.shared == first.shared && design.coefficient_count() == first.coefficient_count() &&
         std::equal(margins.begin(), margins.end(), spec.groups[0].margins.begin(),
                    spec.groups[0].margins.end(), have_one_name);
}

}  // namespace

// `groups` has each group's rows, and `terms` the handles of the terms besides the fixed effects.
// [[Rcpp::export(rng = false)]]
SEXP cpp_model(const Rcpp::List& groups, bool common, const Rcpp::List& terms, SEXP scale) {
  require_size(groups.size() > 0, "groups");
  ModelSpec spec{{}, common, {}, {}, from_handle<ScaleFactory>(scale)};
  for (SEXP rows : groups) {
    spec.groups.push_back(as_table_data(rows));
    spec.regressions.push_back(as_regression(rows));
    require_size(have_one_form(spec, length(spec.groups) - 1), "groups");
  }
  for (SEXP term : terms) spec.terms.push_back(from_handle<TermFactory>(term));
  return to_handle(composed_model(std::move(spec)));
}

// [[Rcpp::export(rng = false)]]
SEXP cpp_unit_scale(SEXP prior) { return to_handle(unit_scale(as_matrices(prior))); }

// [[Rcpp::export(rng = false)]]
SEXP cpp_t_scale(SEXP prior, double least_df, double most_df) {
  return to_handle(t_weights(as_matrices(prior), {least_df, most_df}));
}

// [[Rcpp::export(rng = false)]]
SEXP cpp_prior_only_model(SEXP prior, int order) {
  in_range(order, 2, kUnlimited, "order");
  return to_handle<ModelFactory>([factory = from_handle<PriorFactory>(prior), order](Rng& rng) {
    return std::make_unique<PriorOnlyModel>(factory, order, rng);
  });
}
