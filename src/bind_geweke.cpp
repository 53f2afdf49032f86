// The joint-distribution tests. Nothing but the package's tests calls these.
#include "convert_rows.h"
#include "geweke/faulty_priors.h"
#include "geweke/joint_chain.h"
#include "geweke/laws.h"

using namespace corbayes;

namespace {

geweke::EffectRows as_effect_rows(const Rcpp::List& term) {
  const Index levels = Rcpp::as<int>(term["level_count"]);
  return {as_table(term["z"], "z"), as_places(term["level"], levels, "level"), levels,
          Rcpp::as<int>(term["part"]) - 1, Rcpp::as<std::string>(term["field"])};
}

geweke::SeriesErrors as_series_errors(const Rcpp::List& series) {
  return {Rcpp::as<int>(series["order"]), as_indices(series["earlier"], 0, kUnlimited, "earlier"),
          as_places(series["unit"], kUnlimited, "unit")};
}

std::unique_ptr<geweke::DataLaw> as_data_law(const Rcpp::List& law) {
  const auto kind = Rcpp::as<std::string>(law["kind"]);
  if (kind == "volatility") {
    const Matrix lengths = as_table(law["lengths"], "lengths");
    for (Index t = 0; t < lengths.rows(); ++t) {
      require_size(
          (lengths.row(t).array() >= 0 && lengths.row(t).array() <= static_cast<double>(t + 1))
              .all(),
          "lengths");
    }
    return geweke::volatility_law(as_vector(law["units"], lengths.cols(), "units"), lengths);
  }
  const Matrix x = as_matrix(law["x"]);
  if (kind == "mixed") {
    const Matrix z = as_table(law["z"], "z");
    const Indices unit = as_places(law["unit"], x.rows(), "unit");
    require_size(z.rows() == x.rows() && length(unit) == x.rows(), "unit");
    return geweke::mixed_law(x, z, unit);
  }
  const auto margins = Rcpp::as<std::vector<std::string>>(law["margins"]);
  const bool shared = Rcpp::as<bool>(law["shared"]);
  geweke::RegressionRows rows{
      margins,
      as_indices(law["levels"], 0, kUnlimited, "levels"),
      x,
      shared,
      as_places(law["missing"], x.rows() * (shared ? 1 : length(margins)), "missing"),
      Rcpp::as<int>(law["group"]) - 1,
      Rcpp::as<std::string>(law["prefix"]),
      {},
      as_matrix(law["offset"]),
      as_places(law["imputed_cells"], kUnlimited, "imputed_cells"),
      as_series_errors(law["series"])};
  for (SEXP term : Rcpp::List(law["effects"])) rows.effects.push_back(as_effect_rows(term));
  if (kind == "student") return geweke::student_law(rows);
  return kind == "latent" ? geweke::latent_law(rows) : geweke::copula_law(rows);
}

Rcpp::List families_to_r(const std::vector<Trace>& traces) {
  Rcpp::List result;
  for (const Trace& trace : traces) result.push_back(trace.families);
  return result;
}

}  // namespace

// `joint_case` has the `laws` of its tables, a function that makes the `model` of a list of them,
// the families of the `first` draw, its matrices' `orders` and `encodings`, and starting `fields`.
// [[Rcpp::export(rng = false)]]
Rcpp::List test_joint_chain(const Rcpp::List& joint_case, int steps, int seed) {
  geweke::JointCase converted;
  for (SEXP law : Rcpp::List(joint_case["laws"])) converted.laws.push_back(as_data_law(law));
  const Rcpp::Function model = joint_case["model"];
  converted.model = [&model](const std::vector<Matrix>& tables) {
    Rcpp::List given(tables.size());
    for (R_xlen_t k = 0; k < given.size(); ++k) given[k] = to_r(tables[k]);
    const Rcpp::RObject handle = model(given);
    return from_handle<ModelFactory>(handle);
  };
  converted.first.state = as_fields(joint_case["fields"]);
  for (const Index order : as_indices(joint_case["orders"], 1, kUnlimited, "orders")) {
    // Small first effects give tables on which every sampler can start.
    const double variance = converted.first.parts.size() < converted.laws.size() ? 1 : 0.1;
    converted.first.parts.push_back(
        {as_fields(joint_case["first"]), {}, variance * Matrix::Identity(order, order)});
  }
  for (SEXP encoding : Rcpp::List(joint_case["encodings"]))
    converted.encodings.push_back(as_encoding(encoding));
  const geweke::JointRecord record =
      geweke::run_joint_chain(converted, steps, static_cast<std::uint32_t>(seed));
  return Rcpp::List::create(Rcpp::Named("statistics") = families_to_r(record.statistics),
                            Rcpp::Named("parts") = families_to_r(record.parts),
                            Rcpp::Named("fields") = record.last_state);
}

// [[Rcpp::export(rng = false)]]
SEXP test_faulty_prior(SEXP prior, bool frozen) {
  const geweke::Fault fault = frozen ? geweke::Fault::kFrozen : geweke::Fault::kIgnoresData;
  return to_handle(geweke::faulty_prior(from_handle<PriorFactory>(prior), fault));
}
