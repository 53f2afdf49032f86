// The moves of one table of latent normal variables, each of which must stay within its level.
#ifndef CORBAYES_MODELS_RESPONSES_LATENT_LEVELS_H_
#define CORBAYES_MODELS_RESPONSES_LATENT_LEVELS_H_

#include <vector>

#include "models/responses/knot_warp.h"
#include "models/tables.h"

namespace corbayes {

class LatentLevels {
 public:
  LatentLevels(const Kernels& kernels, Table& own)
      : table(own), lower(own.y), upper(own.y), kernels_(kernels) {}

  // Finds each cell's interval.
  void bound(const Vector& cutpoints);
  // Moves each cell given the rest of its row, and then whole rows. `precision` is a correlation
  // matrix's.
  void move_rows(const Matrix& precision, int threads, Rng& rng);
  // Adds to `warp` the cells on either side of boundary k, which is at `knot`.
  void join_warp(Index k, double knot, const Matrix& precision, KnotWarp& warp);
  void follow_warp(double displacement);

  Table& table;
  Matrix lower, upper;

 private:
  const Kernels& kernels_;
  Matrix warp_weights_, warp_products_;
  Matrix regressions_, slopes_, inverse_slopes_, work_;
  Vector variances_;
  std::vector<RowShift> shifts_;
  std::vector<std::uint64_t> seeds_;
};

}  // namespace corbayes

#endif  // CORBAYES_MODELS_RESPONSES_LATENT_LEVELS_H_
