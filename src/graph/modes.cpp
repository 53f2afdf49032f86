#include "graph/modes.h"

#include <algorithm>
#include <cmath>

namespace corbayes {
namespace {

// In log probability: how far below the peak a count is negligible, how far below the other a mode
// would still show, and how deep a dip must be to count as a valley.
constexpr double kNegligible = 10;
constexpr double kVisible = 3;
constexpr double kLeastDepth = 3;

}  // namespace

Modes find_modes(const EdgeCountPosterior& count_posterior) {
  const Vector log_probs = count_posterior.log_probs();
  const Vector hysteresis = count_posterior.hysteresis();
  Index peak = 0;
  const double height = log_probs.maxCoeff(&peak);
  const Vector error = (hysteresis.array() - hysteresis(peak)).abs() / 2;
  const Vector at_most = log_probs.array() - height + error.array();
  Index first = 0;
  Index last = log_probs.size() - 1;
  while (first < peak && !(at_most(first) > -kNegligible)) ++first;
  while (last > peak && !(at_most(last) > -kNegligible)) --last;

  Modes modes;
  modes.range = {count_posterior.range().least + first, count_posterior.range().least + last};
  const Vector kept = log_probs.segment(first, modes.range.size());
  modes.flattened = kept;
  for (Index k = 0; k < kept.size(); ++k) {
    modes.flattened(k) =
        std::min(kept.head(k + 1).maxCoeff(), kept.tail(kept.size() - k).maxCoeff());
  }
  modes.added_weight = modes.flattened - kept;
  modes.added_weight_error = error.segment(first, kept.size());

  Index bottom = 0;
  if (modes.added_weight.maxCoeff(&bottom) < kLeastDepth) return modes;
  const auto log_mass = [](ConstVectorRef part) { return std::log(part.array().exp().sum()); };
  const double below = log_mass(at_most.head(first + bottom));
  const double above = log_mass(at_most.tail(at_most.size() - first - bottom));
  if (std::min(below, above) > log_mass((kept.array() - height).matrix()) - kVisible) {
    modes.valley = modes.range.least + bottom;
  }
  return modes;
}

}  // namespace corbayes
