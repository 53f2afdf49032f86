// The moves of one table of latent normal variables, each of which must stay within its level.
#ifndef CORBAYES_MODELS_PROBIT_LATENT_LEVELS_H_
#define CORBAYES_MODELS_PROBIT_LATENT_LEVELS_H_

#include <utility>

#include "math/band.h"
#include "models/probit/cutpoints.h"
#include "models/shared/knot_warp.h"

namespace corbayes {

class LatentLevels {
 public:
  // `y` holds levels and NaN.
  explicit LatentLevels(Matrix y) : y_(std::move(y)), outside_(y_.rows()) {}

  void bound(const Levels& levels, ConstVectorRef cutpoints) {
    levels.bound(y_, cutpoints, lower_, upper_);
  }
  Matrix start(const Matrix& mean, Rng& rng);
  // Each cell given the rest of its row. The moves below must follow this one.
  void draw_cells(const Matrix& mean, const Matrix& precision, Matrix& table, Rng& rng);

  // Adds to `warp` the cells on either side of boundary k, which is at `knot`, in `width` columns
  // from j.
  void join_warp(Index j, Index width, Index k, double knot, const Matrix& precision,
                 const Matrix& table, KnotWarp& warp);
  void follow_warp(Index j, double displacement, Matrix& table);
  void shift_rows(Index j, const Matrix& precision, Matrix& table, Rng& rng);

 private:
  void draw_column(Index j, ConstVectorRef centre, double sd, Matrix& table, Rng& rng);

  Matrix y_, lower_, upper_, residual_, weights_;
  Vector centre_, along_, least_, most_;
  Indices outside_;
  BandCholesky root_;
};

}  // namespace corbayes

#endif  // CORBAYES_MODELS_PROBIT_LATENT_LEVELS_H_
