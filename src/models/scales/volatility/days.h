// The table of returns. A day without any return is integrated out, and the gaps in other days are
// latent.
#ifndef CORBAYES_MODELS_SCALES_VOLATILITY_DAYS_H_
#define CORBAYES_MODELS_SCALES_VOLATILITY_DAYS_H_

#include <utility>
#include <vector>

#include "models/tables.h"

namespace corbayes {

struct Days {
  // The returns are the errors of `table`, which must outlive this.
  explicit Days(Table& table);

  Index count() const { return returns.rows(); }
  Index assets() const { return returns.cols(); }
  void visit(Archive& archive);

  Matrix& returns;                            // Zero on a day without any.
  Matrix observed;                            // One or zero.
  Vector open;                                // One on a day with some return, and otherwise zero.
  std::vector<std::pair<Index, Index>> gaps;  // Each is a day and an asset, day by day.
};

}  // namespace corbayes

#endif  // CORBAYES_MODELS_SCALES_VOLATILITY_DAYS_H_
