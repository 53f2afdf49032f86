// Each margin, under the name that its R file gives.
#include <algorithm>
#include <cmath>
#include <map>

#include "models/responses/margins/margin.h"

namespace corbayes {

// clang-format off
#define CORBAYES_SCORED_MARGINS(use) \
  use(negative_binomial) \
  use(poisson) \
  use(t)
// clang-format on

using ScoredMarginMaker = std::unique_ptr<ScoredMargin>(const MarginSpec&);
#define CORBAYES_DECLARE(name) ScoredMarginMaker name##_margin;
#define CORBAYES_LIST(name) {#name, name##_margin},

CORBAYES_SCORED_MARGINS(CORBAYES_DECLARE)
std::unique_ptr<Margin> ordinal_margin(const MarginSpec& spec);

namespace {

std::map<std::string, ScoredMarginMaker*> scored_makers() {
  return {CORBAYES_SCORED_MARGINS(CORBAYES_LIST)};
}

}  // namespace

void MarginSpec::require_whole_numbers(double most) const {
  for (Index i = 0; i < y.size(); ++i) {
    if (y(i) < 0 || y(i) > most || y(i) > std::floor(y(i)))
      throw std::invalid_argument("an outcome is not one that its margin allows");
  }
}

// The normal is the t with infinite degrees of freedom.
std::unique_ptr<ScoredMargin> make_scored_margin(const MarginSpec& spec) {
  if (spec.name == "normal") return t_margin(spec);
  const auto makers = scored_makers();
  if (makers.count(spec.name) == 0)
    throw std::invalid_argument("there is no margin `" + spec.name + "`");
  return makers.at(spec.name)(spec);
}

std::unique_ptr<Margin> make_margin(const MarginSpec& spec) {
  if (spec.name == "ordinal") return ordinal_margin(spec);
  return make_scored_margin(spec);
}

// Where there is a Hamiltonian step anyway, normal columns join it. Their scales then move with the
// others', and they may share coefficients with t columns.
std::vector<bool> find_scored(const std::vector<MarginSpec>& margins) {
  const auto makers = scored_makers();
  const auto is_listed = [&](const MarginSpec& spec) { return makers.count(spec.name) > 0; };
  const bool has_step = std::any_of(margins.begin(), margins.end(), is_listed);
  std::vector<bool> scored;
  scored.reserve(margins.size());
  for (const MarginSpec& spec : margins)
    scored.push_back(is_listed(spec) || (has_step && spec.name == "normal"));
  return scored;
}

}  // namespace corbayes
