// What the data reveal of one latent normal variable. Its parameters are on that variable's scale,
// with independent zero-mean normal priors, so a covariance prior can rescale them with it.
#ifndef CORBAYES_MODELS_COPULA_COLUMNS_COLUMN_H_
#define CORBAYES_MODELS_COPULA_COLUMNS_COLUMN_H_

#include <memory>
#include <string>
#include <vector>

#include "math/kernels.h"
#include "math/random.h"

namespace corbayes {

// The variable in one group of rows: independent normals, but for the data.
struct ColumnPart {
  const Vector& centre;
  double sd;
  VectorRef latent;
};

struct ColumnSpec {
  const Kernels* kernels;
  std::vector<Vector> y;  // In each group that has these parameters, with NaN where missing.
  Index levels;
  double precision;  // Of each parameter's prior.
};

class LatentColumn {
 public:
  virtual ~LatentColumn() = default;

  std::string family;  // The name of the parameters' draws.
  Vector parameters;

  // The updates that leave the correlations about as free as one does on complete data.
  virtual int cycles() const = 0;
  // Sets the parameters, and latent values that agree with the data, at random.
  virtual void start(std::vector<ColumnPart>& parts, Rng& rng) = 0;
  virtual void update(std::vector<ColumnPart>& parts, Rng& rng) = 0;
};

// The interval between cutpoints in which the variable falls.
std::unique_ptr<LatentColumn> level_column(const ColumnSpec& spec);
// The variable over a positive parameter, which is the inverse of a standard deviation.
std::unique_ptr<LatentColumn> value_column(const ColumnSpec& spec);
// Its order within each group.
std::unique_ptr<LatentColumn> rank_column(const ColumnSpec& spec);

}  // namespace corbayes

#endif  // CORBAYES_MODELS_COPULA_COLUMNS_COLUMN_H_
