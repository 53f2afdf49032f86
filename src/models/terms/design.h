// The covariates of a term, for a table with a row per unit and a column per variable.
#ifndef CORBAYES_MODELS_TERMS_DESIGN_H_
#define CORBAYES_MODELS_TERMS_DESIGN_H_

#include <utility>
#include <vector>

#include "math/linalg.h"

namespace corbayes {

// Either each variable has the design `x` and its own coefficients, one variable's after another's;
// or the coefficients are shared, and `x` stacks each variable's own rows.
class Design {
 public:
  // A variable that is not `regressed` has no coefficients.
  Design(Matrix covariates, const std::vector<bool>& regressed, bool is_shared)
      : x(std::move(covariates)), shared(is_shared && regressed.size() > 1) {
    for (const bool has_coefficients : regressed) {
      first_.push_back(has_coefficients ? (shared ? 0 : count_) : kNone);
      if (has_coefficients) count_ = first_.back() + terms();
    }
  }

  Index variables() const { return length(first_); }
  Index rows() const { return shared ? x.rows() / variables() : x.rows(); }
  Index terms() const { return x.cols(); }
  Index terms(Index j) const { return first_[j] == kNone ? 0 : terms(); }
  Index coefficient_count() const { return count_; }
  Index first_coefficient(Index j) const { return first_[j]; }
  auto of(Index j) const { return x.middleRows(shared ? j * rows() : 0, rows()); }

  // The places of the coefficients that enter some columns, in rising order.
  Indices coefficients_of(const Indices& columns) const {
    Indices places;
    for (const Index j : columns) {
      for (Index a = 0; a < terms(j); ++a) places.push_back(first_[j] + a);
      if (shared) break;
    }
    return places;
  }

  void add_product(Index j, ConstVectorRef coefficients, VectorRef predictor) const {
    if (terms(j) == 0) return;
    loaded_kernels.times(as_panel(of(j)), coefficients.data() + first_[j], predictor.data(),
                         predictor.data());
  }

  Matrix x;
  bool shared;
  bool varies = false;  // Whether it has latent cells, so that no product of it may be kept.

 private:
  static constexpr Index kNone = -1;

  Indices first_;
  Index count_ = 0;
};

}  // namespace corbayes

#endif  // CORBAYES_MODELS_TERMS_DESIGN_H_
