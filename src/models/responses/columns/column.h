// What the data show of one latent normal variable that shifts with its predictor.
#ifndef CORBAYES_MODELS_RESPONSES_COLUMNS_COLUMN_H_
#define CORBAYES_MODELS_RESPONSES_COLUMNS_COLUMN_H_

#include <memory>
#include <vector>

#include "models/responses/response.h"

namespace corbayes {

// The variable in one group of rows. Given the other columns, its latent values are independent
// normals but for the data.
struct ColumnPart {
  const Vector& centre;
  double sd;
  VectorRef latent;
};

// Column j of the groups from `first` to before `end`, which have one owner.
struct ColumnSpec {
  Tables& tables;
  FixedEffects& fixed;
  Index j, first, end;

  const MarginSpec& margin(Index group) const { return tables[group].margins[j]; }
};

class LatentColumn {
 public:
  virtual ~LatentColumn() = default;

  // The updates that leave the correlations about as free as one does on complete data.
  virtual int cycles() const = 0;
  // The work of one update for each cell, in the units of MatrixSampler::cost().
  virtual double cell_cost() const = 0;
  // Sets the parameters, and latent values that agree with the data, at random.
  virtual void start(std::vector<ColumnPart>& parts, Rng& rng) = 0;
  virtual void update(std::vector<ColumnPart>& parts, Rng& rng) = 0;
  // If the cells' limits depend on the parameters alone, this sets those of one of the owner's
  // groups, and returns the column's overrelaxation, as in BoundedErrors. Otherwise it returns
  // zero.
  virtual double find_cell_limits(Index /*part*/, VectorRef /*lower*/, VectorRef /*upper*/) {
    return 0;
  }

  // These belong to the owner, and are on the scale of the latent variable. They have independent
  // normal priors with mean zero and the `prior_precision`, so that an expansion can rescale them.
  Vector parameters;
  const char* family = "";  // The name of their draws.
  double prior_precision = 0;
  // Otherwise it has a standard deviation in each group's table, and cannot be rescaled.
  bool has_unit_variance = true;
  // Otherwise update() is given no parts, and reads its law from the tables' dependence.
  bool needs_independent_cells = true;
};

// The interval between cutpoints in which the variable falls.
std::unique_ptr<LatentColumn> ordinal_column(const ColumnSpec& spec);
std::unique_ptr<LatentColumn> ordinal_column_in_series(const ColumnSpec& spec);
// The variable's order within each group.
std::unique_ptr<LatentColumn> rank_column(const ColumnSpec& spec);
// The variable itself, with an inverse gamma prior on its variance.
std::unique_ptr<LatentColumn> normal_column(const ColumnSpec& spec);
// The variable, which has unit variance, over a positive parameter.
std::unique_ptr<LatentColumn> rescaled_normal_column(const ColumnSpec& spec);

}  // namespace corbayes

#endif  // CORBAYES_MODELS_RESPONSES_COLUMNS_COLUMN_H_
