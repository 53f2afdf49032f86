// A model's side of its parameter expansions; see matrices/parameter_expansion.h.
#ifndef CORBAYES_MODELS_EXPANSIONS_H_
#define CORBAYES_MODELS_EXPANSIONS_H_

#include <vector>

#include "models/part.h"

namespace corbayes {

class Expansions {
 public:
  // Finds those among the tables' matrices, and says in the tables whether they overrelax the
  // latent cells. Throws if one of the `parts` cannot follow them.
  Expansions(Tables& tables, std::vector<Part*> parts);

  // These come just before and just after an update of the matrices.
  void prepare();
  void follow();

 private:
  BoundedErrors bounded_errors(Index group);

  Tables& tables_;
  std::vector<Part*> parts_;
  std::vector<ExpandedCorrelation*> samplers_;  // Of each group; or none.
};

}  // namespace corbayes

#endif  // CORBAYES_MODELS_EXPANSIONS_H_
