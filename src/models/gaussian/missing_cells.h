// Rows that are seen, but for their missing cells.
#ifndef CORBAYES_MODELS_GAUSSIAN_MISSING_CELLS_H_
#define CORBAYES_MODELS_GAUSSIAN_MISSING_CELLS_H_

#include "models/shared/observation.h"

namespace corbayes {

// Missing cells start as independent noise with the spread of their column's residuals.
std::unique_ptr<Observation> observe_cells(RowsInGroups& groups, Rng& rng);

}  // namespace corbayes

#endif  // CORBAYES_MODELS_GAUSSIAN_MISSING_CELLS_H_
