// The one model of data: the parts of part.h around the matrices of its errors.
#ifndef CORBAYES_MODELS_COMPOSED_MODEL_H_
#define CORBAYES_MODELS_COMPOSED_MODEL_H_

#include <vector>

#include "models/model.h"
#include "models/terms/fixed_effects.h"

namespace corbayes {

struct ModelSpec {
  std::vector<TableData> groups;
  bool common;  // Whether the groups have the same coefficients and cutpoints.
  std::vector<Regression> regressions;  // Of each group.
  std::vector<TermFactory> terms;       // Those besides the fixed effects.
  ScaleFactory scale;
};

ModelFactory composed_model(ModelSpec spec);

}  // namespace corbayes

#endif  // CORBAYES_MODELS_COMPOSED_MODEL_H_
