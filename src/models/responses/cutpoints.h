// The cutpoints of an ordinal outcome. Level k, counted from zero, lies between boundaries k and
// k + 1. The outer boundaries are infinite, boundary 1 is zero, and the rest are the cutpoints.
// Their priors are normals with mean zero, kept in order.
#ifndef CORBAYES_MODELS_RESPONSES_CUTPOINTS_H_
#define CORBAYES_MODELS_RESPONSES_CUTPOINTS_H_

#include <cmath>
#include <limits>

#include "math/truncated_normal.h"
#include "models/responses/margins/margin.h"

namespace corbayes {

// The number of levels, once the column is seen to have no other value.
inline Index level_count(const MarginSpec& spec) {
  const Index count = Archive::as_count("levels", spec["levels"], 2, 100000);
  spec.require_whole_numbers(static_cast<double>(count - 1));
  return count;
}

// Evenly spaced, at a random distance.
inline Vector starting_cutpoints(Index levels, Rng& rng) {
  const double spacing = (2 + 2 * rng.uniform()) / static_cast<double>(levels);
  Vector cutpoints(levels - 2);
  for (Index k = 0; k < cutpoints.size(); ++k) cutpoints(k) = spacing * static_cast<double>(k + 1);
  return cutpoints;
}

inline Vector level_boundaries(const Vector& cutpoints) {
  Vector boundaries(cutpoints.size() + 3);
  boundaries.head(2) << -std::numeric_limits<double>::infinity(), 0;
  boundaries.segment(2, cutpoints.size()) = cutpoints;
  boundaries(boundaries.size() - 1) = std::numeric_limits<double>::infinity();
  return boundaries;
}

// Each cell's interval, which is the whole line where it is missing.
inline void find_level_limits(ConstVectorRef y, const Vector& boundaries, VectorRef lower,
                              VectorRef upper) {
  for (Index i = 0; i < y.size(); ++i) {
    const bool missing = std::isnan(y(i));
    lower(i) = boundaries(missing ? 0 : static_cast<Index>(y(i)));
    upper(i) = boundaries(missing ? boundaries.size() - 1 : static_cast<Index>(y(i)) + 1);
  }
}

// Independent latent values about the `predictor` that agree with the levels `y`.
inline Vector starting_latent_values(ConstVectorRef y, const Vector& cutpoints,
                                     ConstVectorRef predictor, Rng& rng) {
  Vector lower(y.size());
  Vector upper(y.size());
  find_level_limits(y, level_boundaries(cutpoints), lower, upper);
  Vector latent = predictor;
  for (Index i = 0; i < y.size(); ++i)
    latent(i) += truncated_normal(lower(i) - predictor(i), upper(i) - predictor(i), rng);
  return latent;
}

}  // namespace corbayes

#endif  // CORBAYES_MODELS_RESPONSES_CUTPOINTS_H_
