// The joint-distribution tests. Nothing but the package's tests calls these.
#include "convert.h"
#include "geweke/faulty_priors.h"
#include "geweke/joint_chain.h"
#include "geweke/laws.h"

using namespace corbayes;

namespace {

// R counts these from one.
Indices as_places(SEXP numbers, Index most, const char* name) {
  Indices places = as_indices(numbers, 1, most, name);
  for (Index& place : places) --place;
  return places;
}

std::unique_ptr<geweke::DataLaw> as_data_law(const Rcpp::List& law) {
  const auto kind = Rcpp::as<std::string>(law["kind"]);
  if (kind == "volatility") {
    const Index days = in_range(Rcpp::as<int>(law["days"]), 2, kUnlimited, "days");
    const Vector units = as_vector(law["units"]);
    return geweke::volatility_law(days, units,
                                  as_places(law["missing"], days * units.size(), "missing"));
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
  const geweke::RegressionRows rows{
      margins,
      as_indices(law["levels"], 0, kUnlimited, "levels"),
      x,
      shared,
      as_places(law["missing"], x.rows() * (shared ? 1 : length(margins)), "missing"),
      Rcpp::as<int>(law["group"]) - 1,
      Rcpp::as<std::string>(law["prefix"])};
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
// the families of the `first` draw, its matrices' `order` and `encoding`, and starting `fields`.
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
  const Index order = in_range(Rcpp::as<int>(joint_case["order"]), 2, kUnlimited, "order");
  const geweke::Draw first{as_fields(joint_case["first"]), {}, Matrix::Identity(order, order)};
  converted.first = {std::vector<geweke::Draw>(converted.laws.size(), first),
                     as_fields(joint_case["fields"])};
  converted.encoding = as_encoding(joint_case["encoding"]);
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
