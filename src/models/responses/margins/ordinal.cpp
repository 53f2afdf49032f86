// The probit margin of a binary or ordinal outcome, for its likelihood. Level k, counted from zero,
// has the predictor plus the score between boundaries k and k + 1.
#include <cmath>

#include "models/responses/cutpoints.h"
#include "models/responses/margins/margin.h"

namespace corbayes {
namespace {

class OrdinalMargin final : public Margin {
 public:
  explicit OrdinalMargin(const MarginSpec& spec) : y_(spec.y) {
    parameters.resize(level_count(spec) - 2);
  }

  bool is_discrete() const override { return true; }

  ScoreLimits limits(ConstVectorRef predictor) const override {
    ScoreLimits result{y_, y_, Vector::Zero(y_.size())};
    find_level_limits(y_, level_boundaries(parameters), result.lower, result.upper);
    result.lower -= predictor;
    result.upper -= predictor;
    return result;
  }

 private:
  Vector y_;
};

}  // namespace

std::unique_ptr<Margin> ordinal_margin(const MarginSpec& spec) {
  return std::make_unique<OrdinalMargin>(spec);
}

}  // namespace corbayes
