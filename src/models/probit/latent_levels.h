// The moves of one table of latent normal variables, each of which must stay within its level.
#ifndef CORBAYES_MODELS_PROBIT_LATENT_LEVELS_H_
#define CORBAYES_MODELS_PROBIT_LATENT_LEVELS_H_

#include <utility>

#include "math/kernels.h"
#include "models/shared/knot_warp.h"

namespace corbayes {

class LatentLevels {
 public:
  // `y` holds levels and NaN.
  LatentLevels(const Kernels& kernels, Matrix y) : kernels_(&kernels), y_(std::move(y)) {}

  // Finds each cell's interval, which is the whole line where it is missing.
  void bound(const Vector& boundaries);
  const Matrix& lower() const { return lower_; }
  const Matrix& upper() const { return upper_; }
  Matrix start(const Matrix& mean, Rng& rng);
  // Each cell given the rest of its row, and then whole rows. `precision` is a correlation
  // matrix's.
  void move_rows(const Matrix& mean, const Matrix& precision, Matrix& table, int threads, Rng& rng);
  // The warps must follow this.
  void begin_warps(const Matrix& mean, const Matrix& table) { residual_ = table - mean; }
  // Adds to `warp` the cells on either side of boundary k, which is at `knot`.
  void join_warp(Index k, double knot, const Matrix& precision, const Matrix& table,
                 KnotWarp& warp);
  void follow_warp(double displacement, Matrix& table);

 private:
  const Kernels* kernels_;
  Matrix y_, lower_, upper_, residual_, weights_, pulls_;
  Matrix regressions_, slopes_, inverse_slopes_, work_;
  Vector variances_;
  std::vector<RowShift> shifts_;
  std::vector<std::uint64_t> seeds_;
};

}  // namespace corbayes

#endif  // CORBAYES_MODELS_PROBIT_LATENT_LEVELS_H_
