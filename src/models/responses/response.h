// The responses of a model, and what they have in common.
#ifndef CORBAYES_MODELS_RESPONSES_RESPONSE_H_
#define CORBAYES_MODELS_RESPONSES_RESPONSE_H_

#include <cmath>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "models/terms/fixed_effects.h"

namespace corbayes {

// Chooses the response of each column by its margin, and starts the latent values at random. A
// table of complete normal rows has none.
std::vector<std::unique_ptr<Response>> make_responses(Tables& tables, FixedEffects& fixed,
                                                      Rng& rng);

// The columns that shift, one at a time.
std::unique_ptr<Response> latent_columns(Tables& tables, FixedEffects& fixed, Rng& rng);
// The scored columns, whose parameters and fixed effects all move in one Hamiltonian step.
std::unique_ptr<Response> scored_columns(Tables& tables, FixedEffects& fixed, Rng& rng);

// Where all the columns are alike, these joint moves of whole rows take the place of
// latent_columns(). In the first they are normal, and the matrix has their scales. In the second
// they are binary, or ordinal with one set of cutpoints.
std::unique_ptr<Response> normal_rows(Tables& tables, Rng& rng);
std::unique_ptr<Response> probit_rows(Tables& tables, FixedEffects& fixed, Rng& rng);

// Binary outcomes say so little that one cycle barely moves the correlations, unless it has the
// overrelaxed sweeps of priors/latent_rows.h. The more a column hides, the more those should
// reflect.
inline int binary_cycles(const Tables& tables) { return tables.are_overrelaxed ? 2 : 12; }
inline constexpr double kBinaryOverrelaxation = -0.85;
inline constexpr double kOrdinalOverrelaxation = -0.3;

// Sets `centre` to the regression of column j of `errors` on its others, whose coefficients it
// leaves in `weights`, and returns the standard deviation about that.
inline double regress_on_others(const Kernels& kernels, Index j, const Matrix& errors,
                                const Matrix& precision, Vector& weights, Vector& centre) {
  const double variance = 1 / precision(j, j);
  weights = precision.col(j) * -variance;
  weights(j) = 0;
  if (!(variance > 0 && weights.allFinite())) throw SingularMatrix();
  centre.resize(errors.rows());
  kernels.multiply(as_panel(errors), weights.data(), 1, centre.data());
  return std::sqrt(variance);
}

// The parameters of several columns. Each family is one field of the state, in the columns' order.
class ParameterFamilies {
 public:
  void add(const std::string& family, double& value) { places_[family].push_back(&value); }
  void visit(Archive& archive) const {
    for (const auto& [family, places] : places_) archive.scattered(family, places);
  }
  // The model records the standard deviations of all the columns together.
  void record(Trace& trace) const {
    for (const auto& [family, places] : places_) {
      if (family == "sd") continue;
      for (const double* place : places) trace.append(family, *place);
    }
  }

 private:
  std::map<std::string, std::vector<double*>> places_;
};

}  // namespace corbayes

#endif  // CORBAYES_MODELS_RESPONSES_RESPONSE_H_
