// The random effects of one grouping factor. Each level has its own coefficients, which are normal
// about zero with a matrix under any prior (Liechty, Liechty and Mueller 2004, section 4.1).
#ifndef CORBAYES_MODELS_TERMS_GROUP_EFFECTS_H_
#define CORBAYES_MODELS_TERMS_GROUP_EFFECTS_H_

#include <string>
#include <vector>

#include "models/part.h"
#include "models/terms/design.h"

namespace corbayes {

struct GroupEffectsSpec {
  std::string stem;             // Of the names of its fields in the state.
  std::vector<Design> designs;  // Of each group of rows.
  std::vector<Indices> levels;  // Of each row of each group. A level may have no row.
  Index level_count;
  PriorFactory prior;  // On the covariance of a level's effects.
  Vector spread;       // A large standard deviation for each effect.
  bool is_recorded;    // Whether the draws have the effects, as well as their matrix.
};

TermFactory group_effects(GroupEffectsSpec spec);

}  // namespace corbayes

#endif  // CORBAYES_MODELS_TERMS_GROUP_EFFECTS_H_
