// A vector autoregression of the errors, so that each series moves about the rest of its predictor
// (Asparouhov, Hamaker and Muthen 2018). A row that has fewer rows before it than there are lags
// follows an autoregression of its own, on as many as it has.
#ifndef CORBAYES_MODELS_TERMS_LAGS_LAGS_H_
#define CORBAYES_MODELS_TERMS_LAGS_LAGS_H_

#include "models/part.h"
#include "models/terms/lags/lag_coefficients.h"

namespace corbayes {

struct LagsSpec {
  Index order;
  Indices earlier;  // For each row, the number of rows before it in its series.
  Indices unit;     // Of each row.
  Index unit_count;
  bool varies;  // Whether each unit has its own coefficients.
  LagPrior prior;
  PriorFactory early_prior;  // On the covariance of an early row's innovation.
};

// It must follow the terms of the series' means, and draws their coefficients too.
TermFactory lags(LagsSpec spec);

}  // namespace corbayes

#endif  // CORBAYES_MODELS_TERMS_LAGS_LAGS_H_
