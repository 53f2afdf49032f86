// A path from the posterior to the posterior given one more row.
//
// With the row's errors e, the scatter (S + t e e', n + t) multiplies the posterior by the row's
// density to the power t. The mean of its log density, integrated over t from zero to one, is the
// log of its posterior mean density (Gelman and Meng 1998). Any sampler can follow that path.
#ifndef CORBAYES_MODELS_MATRICES_ADDED_ROW_H_
#define CORBAYES_MODELS_MATRICES_ADDED_ROW_H_

#include "priors/matrix_sampler.h"

namespace corbayes {

struct AddedRow {
  Vector errors;
  Vector powers;  // The t of each iteration from the first on. Others have none.
  long first_iteration;
};

// Each draw has the row's log density, up to a constant, as "added_row". The sampler allows the
// model no other move of its matrix, as such a move would not know of the row.
PriorFactory with_added_row(const PriorFactory& prior, const AddedRow& row);

}  // namespace corbayes

#endif  // CORBAYES_MODELS_MATRICES_ADDED_ROW_H_
