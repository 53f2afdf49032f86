// The table of returns. A day without any return is integrated out, and the gaps in other days are
// latent. So are the daily parts of a return that spans several days, which must add up to it.
#ifndef CORBAYES_MODELS_SCALES_VOLATILITY_DAYS_H_
#define CORBAYES_MODELS_SCALES_VOLATILITY_DAYS_H_

#include <utility>
#include <vector>

#include "models/tables.h"

namespace corbayes {

// The return of `asset` on the day `last` is the sum of those since the day `first`.
struct Span {
  Index asset, first, last;
};

struct Days {
  // The returns are the errors of the one table, which must outlive this. `span_lengths` has the
  // number of days in each return, or is empty if they all have one.
  Days(Tables& tables, const Matrix& span_lengths);

  Index count() const { return returns.rows(); }
  Index assets() const { return returns.cols(); }
  // Makes the returns those reported less their `means`, and keeps the latent ones where it can.
  void subtract(const Matrix& means);
  void visit(Archive& archive);

  const Kernels& kernels;
  Matrix& returns;  // Less any mean, and zero on a day without any.
  Matrix reported;  // As they were given, with zero for a missing one.
  Matrix lengths;   // The days in each of those, and zero for a missing one.
  // One where a return was seen or is part of a span, and otherwise zero. A move of the scales or
  // the means holds those in their own unit, and holds a gap in the unit of its scale.
  Matrix observed;
  Vector open;                                // One on a day with some return, and otherwise zero.
  std::vector<std::pair<Index, Index>> gaps;  // Each is a day and an asset, day by day.
  std::vector<Span> spans;
};

}  // namespace corbayes

#endif  // CORBAYES_MODELS_SCALES_VOLATILITY_DAYS_H_
