// Rows that are seen, but for their missing cells.
#ifndef CORBAYES_MODELS_GAUSSIAN_MISSING_CELLS_H_
#define CORBAYES_MODELS_GAUSSIAN_MISSING_CELLS_H_

#include "models/shared/observation.h"

namespace corbayes {

// The cells of `y` that are not NaN.
ObservationFactory observed_cells(const Matrix& y);

}  // namespace corbayes

#endif  // CORBAYES_MODELS_GAUSSIAN_MISSING_CELLS_H_
