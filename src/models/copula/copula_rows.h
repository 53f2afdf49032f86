// One group of rows of a Gaussian copula: its margins, and their normal scores.
#ifndef CORBAYES_MODELS_COPULA_COPULA_ROWS_H_
#define CORBAYES_MODELS_COPULA_COPULA_ROWS_H_

#include <string>
#include <vector>

#include "math/kernels.h"
#include "models/copula/margins/margin.h"
#include "models/shared/coefficient_prior.h"
#include "models/shared/design.h"
#include "models/shared/missing_values.h"
#include "priors/matrix_sampler.h"

namespace corbayes {

struct NamedMargin {
  std::string name;
  MarginSpec spec;
};

struct CopulaData {
  Design design;
  std::vector<NamedMargin> margins;
  // Of the coefficients, which only the margins with a predictor have: their prior, and a rough
  // estimate.
  CoefficientPrior prior;
  Vector estimate;
};

Margins make_margins(const std::vector<NamedMargin>& named);

class CopulaRows {
 public:
  explicit CopulaRows(const CopulaData& data);

  Index order() const { return design.variables; }
  Index terms(Index j) const { return margins[j]->has_predictor() ? design.terms() : 0; }
  Index first_coefficient(Index j) const { return first_coefficients_[j]; }
  Index coefficient_count() const {
    return design.shared ? design.terms() : first_coefficients_.back();
  }
  int cycles() const;

  void move(ConstVectorRef coefficients);
  // Takes from `table` each score that agrees with the data at these coefficients.
  void adopt(const Matrix& table, ConstVectorRef coefficients);
  void find_scatter(Scatter& scatter) const;
  // A transition of the latent scores, for the margins that ask for more than `done` of them.
  void redraw(const Matrix& precision, int done, Rng& rng);

  // The parameters by family, one margin's after another's.
  void visit_parameters(Archive& archive);
  void record(Trace& trace) const;

  const Kernels* kernels;
  Design design;
  Margins margins;
  Matrix scores;

 private:
  const Vector& predictor(Index j, ConstVectorRef coefficients);

  Indices first_coefficients_;
  std::vector<MissingPattern> patterns_;
  Vector work_, weights_;
};

}  // namespace corbayes

#endif  // CORBAYES_MODELS_COPULA_COPULA_ROWS_H_
