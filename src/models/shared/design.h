// The linear predictor of a table with a row per unit and a column per variable.
#ifndef CORBAYES_MODELS_SHARED_DESIGN_H_
#define CORBAYES_MODELS_SHARED_DESIGN_H_

#include "math/linalg.h"

namespace corbayes {

// Either every variable has the design `x` and its own coefficients, one variable's after
// another's; or the coefficients are shared, and `x` stacks each variable's own rows.
struct Design {
  Matrix x;
  Index variables;
  bool shared;

  Index rows() const { return shared ? x.rows() / variables : x.rows(); }
  Index terms() const { return x.cols(); }
  Index coefficient_count() const { return shared ? terms() : terms() * variables; }
  Index first_coefficient(Index j) const { return shared ? 0 : j * terms(); }
  auto of(Index j) const { return x.middleRows(shared ? j * rows() : 0, rows()); }

  void predict(ConstVectorRef coefficients, Matrix& mean) const {
    mean.resize(rows(), variables);
    for (Index j = 0; j < variables; ++j) {
      loaded_kernels.times(as_panel(of(j)), coefficients.data() + first_coefficient(j), nullptr,
                           mean.col(j).data());
    }
  }
};

}  // namespace corbayes

#endif  // CORBAYES_MODELS_SHARED_DESIGN_H_
