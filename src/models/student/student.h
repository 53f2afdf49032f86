// Multivariate t rows about a regression mean. Row i is normal with precision w_i K, where the
// weight w_i is gamma with shape and rate df / 2.
#ifndef CORBAYES_MODELS_STUDENT_STUDENT_H_
#define CORBAYES_MODELS_STUDENT_STUDENT_H_

#include "models/shared/group_rows.h"
#include "models/shared/model.h"

namespace corbayes {

// Each group's degrees of freedom are uniform between the limits, which may be equal.
ModelFactory student_model(const MatricesFactory& prior, const RowsInGroups& groups,
                           double least_df, double most_df);

}  // namespace corbayes

#endif  // CORBAYES_MODELS_STUDENT_STUDENT_H_
