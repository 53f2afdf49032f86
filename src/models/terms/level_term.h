// A linear term with a vector of coefficients for each level of a factor, under a normal prior. The
// fixed effects are one, whose levels are the owners.
#ifndef CORBAYES_MODELS_TERMS_LEVEL_TERM_H_
#define CORBAYES_MODELS_TERMS_LEVEL_TERM_H_

#include "math/matrix_batch.h"
#include "math/random.h"
#include "models/terms/design.h"
#include "state/phase.h"

namespace corbayes {

// Matrices of coefficients have a row for each level, and a column for each of some `places` among
// a level's coefficients.
class LevelTerm {
 public:
  virtual ~LevelTerm() = default;

  virtual const Design& design(Index group) const = 0;
  virtual Index level_count() const = 0;
  virtual Index level_of(Index group, Index row) const = 0;
  // Adds to each level's matrix in `sums` the product left'right over its rows of a group.
  virtual void add_level_products(Index group, ConstMatrixRef left, ConstMatrixRef right,
                                  MatrixBatch& sums) const = 0;

  virtual Vector log_priors() const = 0;
  virtual Matrix prior_gradients(const Indices& places) const = 0;
  virtual void add_prior_information(const Indices& places, MatrixBatch& information) const = 0;
  // The caller must then see that the tables' predictor follows.
  virtual void shift(const Indices& places, const Matrix& steps) = 0;
  // Moves the coefficients of columns that all shift, together with any matrix of their prior,
  // given each level's normal likelihood. The tables' predictor follows.
  virtual void move_with_matrix(const Matrix& /*gradients*/, const MatrixBatch& /*information*/,
                                const Phase& /*phase*/, Rng& /*rng*/) {}
};

}  // namespace corbayes

#endif  // CORBAYES_MODELS_TERMS_LEVEL_TERM_H_
