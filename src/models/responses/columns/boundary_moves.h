// Moves the boundaries between an ordinal column's levels, together with its cells. Each cell keeps
// its relative place r in its level, so it is (1 - r) t_k + r t_(k+1), or in an outer level its
// distance from the one boundary. Their normal log density is then quadratic in the boundaries t,
// and no move needs the cells themselves.
//
// Were the first boundary held at zero, a rare lowest level would pin all the other cells. So it
// moves too. The boundaries, the cells and the intercept then all rise by what takes it back.
#ifndef CORBAYES_MODELS_RESPONSES_COLUMNS_BOUNDARY_MOVES_H_
#define CORBAYES_MODELS_RESPONSES_COLUMNS_BOUNDARY_MOVES_H_

#include <functional>

#include "models/responses/columns/column.h"
#include "models/responses/knot_warp.h"
#include "models/terms/intercept.h"

namespace corbayes {

// A cell of level k is to become shift(k) + stretch(k) times what it is. The last level is that of
// the missing cells.
struct LevelChanges {
  Vector shift, stretch;
};

class BoundaryMoves {
 public:
  // Sets the gradient and curvature of minus the cells' log density in boundary k, once the
  // boundaries have taken these steps.
  using CellLaw = std::function<void(Index k, const Vector& steps, KnotWarp& warp)>;

  explicit BoundaryMoves(const ColumnSpec& spec);
  // Changes the column's cutpoints and its predictor. The caller must change the cells.
  LevelChanges draw(const CellLaw& law, Vector& cutpoints, Rng& rng);

 private:
  void add_priors(const Vector& boundaries, Index k, KnotWarp& warp) const;

  Intercept intercept_;
  double prior_precision_;
  Vector counts_;  // Of the cells of each level.
};

}  // namespace corbayes

#endif  // CORBAYES_MODELS_RESPONSES_COLUMNS_BOUNDARY_MOVES_H_
