// A column of normal scores of which only the order is known: the extended rank likelihood of Hoff
// (2007). Cells with a lower level have lower scores, and those that are tied have no order.
#ifndef CORBAYES_MODELS_RESPONSES_COLUMNS_RANK_LIKELIHOOD_H_
#define CORBAYES_MODELS_RESPONSES_COLUMNS_RANK_LIKELIHOOD_H_

#include "math/random.h"

namespace corbayes {

class RankedColumn {
 public:
  // `levels` holds any numbers, and NaN.
  explicit RankedColumn(ConstVectorRef levels);

  void start(VectorRef scores, Rng& rng);
  // A transition of `scores`, which are independent normals but for their order.
  void update(const Vector& centre, double sd, VectorRef scores, Rng& rng);

 private:
  Index level_count() const { return length(starts_) - 1; }
  auto level(Index k) { return values_.segment(starts_[k], starts_[k + 1] - starts_[k]); }
  void update_cells(double sd, Rng& rng);
  void shift_and_stretch(double sd, Rng& rng);
  void warp(Index knot_count, double sd, Rng& rng);

  Indices rows_, missing_;  // The observed rows by rising level, and the others.
  Indices starts_;          // Where each level begins in that order, and where the last ends.
  Vector values_, centres_, weights_;  // In that order.
  Indices knots_;
};

}  // namespace corbayes

#endif  // CORBAYES_MODELS_RESPONSES_COLUMNS_RANK_LIKELIHOOD_H_
