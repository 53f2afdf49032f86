// Regression margins of any kinds, joined by a Gaussian copula.
#ifndef CORBAYES_MODELS_COPULA_COPULA_H_
#define CORBAYES_MODELS_COPULA_COPULA_H_

#include <vector>

#include "models/copula/copula_rows.h"
#include "models/shared/group_matrices.h"
#include "models/shared/model.h"

namespace corbayes {

// If `common`, the groups have the same coefficients.
ModelFactory copula_model(const MatricesFactory& prior, const std::vector<CopulaData>& groups,
                          bool common);

}  // namespace corbayes

#endif  // CORBAYES_MODELS_COPULA_COPULA_H_
