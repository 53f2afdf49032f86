// The moves of one table of latent normal variables, each of which must stay within its level.
#ifndef CORBAYES_MODELS_PROBIT_LATENT_LEVELS_H_
#define CORBAYES_MODELS_PROBIT_LATENT_LEVELS_H_

#include <utility>

#include "math/band.h"
#include "math/kernels.h"
#include "models/shared/knot_warp.h"

namespace corbayes {

class LatentLevels {
 public:
  // `y` holds levels and NaN.
  LatentLevels(const Kernels& kernels, Matrix y) : kernels_(&kernels), y_(std::move(y)) {}

  // Finds each cell's interval, which is the whole line where it is missing.
  void bound(const Vector& boundaries);
  Matrix start(const Matrix& mean, Rng& rng);
  // Each cell given the rest of its row. The moves below must follow this one.
  void draw_cells(const Matrix& mean, const Matrix& precision, Matrix& table, Rng& rng);

  // Adds to `warp` the cells on either side of boundary k, which is at `knot`.
  void join_warp(Index k, double knot, const Matrix& precision, const Matrix& table,
                 KnotWarp& warp);
  void follow_warp(double displacement, Matrix& table);
  void shift_rows(Index j, const Matrix& precision, Matrix& table, Rng& rng);

 private:
  const Kernels* kernels_;
  Matrix y_, lower_, upper_, residual_, weights_, pulls_;
  Vector centre_, along_, least_, most_;
  BandCholesky root_;
};

}  // namespace corbayes

#endif  // CORBAYES_MODELS_PROBIT_LATENT_LEVELS_H_
