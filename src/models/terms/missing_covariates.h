// Covariates that are missing at random, drawn jointly with the rest of the model (Ibrahim, Chen
// and Lipsitz 2002). This term adds nothing itself, but changes the designs of the terms before it.
//
// A formula may use a covariate in any way. So R evaluates each incomplete row of the design on a
// grid of the missing values, and it is interpolated here. That is exact for factors, and for
// numbers that enter linearly.
#ifndef CORBAYES_MODELS_TERMS_MISSING_COVARIATES_H_
#define CORBAYES_MODELS_TERMS_MISSING_COVARIATES_H_

#include <vector>

#include "models/terms/covariate_model.h"

namespace corbayes {

struct IncompleteCovariate {
  Index model;         // Its number.
  Index first, count;  // Of that model's variables.
  Vector knots;        // The rising grid of a number. A factor has none: its grid is its levels.

  Index grid_size() const { return knots.size() > 0 ? knots.size() : count + 1; }
};

// What some missing covariates, which share terms, add to one row of a group's designs.
struct DesignChange {
  Index group, row;
  Indices covariates, units;  // The unit of each covariate in its model.
  Index first_point;          // Of its grid, on which the first covariate varies fastest.
};

struct MissingCovariatesSpec {
  std::vector<CovariateModelSpec> models;
  std::vector<IncompleteCovariate> covariates;
  std::vector<DesignChange> changes;
  Matrix grid;  // A column for each point, with the columns of each term's design in turn.
  // In each group, the cells whose predictor is recorded, less that under the unchanged designs.
  std::vector<Indices> cells;
};

TermFactory missing_covariates(MissingCovariatesSpec spec);

}  // namespace corbayes

#endif  // CORBAYES_MODELS_TERMS_MISSING_COVARIATES_H_
