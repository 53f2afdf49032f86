// A known part of the predictor.
#ifndef CORBAYES_MODELS_TERMS_OFFSET_H_
#define CORBAYES_MODELS_TERMS_OFFSET_H_

#include <vector>

#include "models/part.h"

namespace corbayes {

// `values` has a table for each group.
TermFactory offset(const std::vector<Matrix>& values);

}  // namespace corbayes

#endif  // CORBAYES_MODELS_TERMS_OFFSET_H_
