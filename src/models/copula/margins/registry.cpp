// Each margin's maker, under the name that its R file gives.
#include <map>

#include "models/copula/margins/margin.h"

namespace corbayes {

// clang-format off
#define CORBAYES_MARGINS(use) \
  use(negative_binomial) \
  use(ordinal) \
  use(poisson) \
  use(rank) \
  use(t)
// clang-format on

#define CORBAYES_DECLARE(name) MarginMaker name##_margin;
#define CORBAYES_LIST(name) {#name, name##_margin},

CORBAYES_MARGINS(CORBAYES_DECLARE)

MarginMaker& margin_maker(const std::string& name) {
  const std::map<std::string, MarginMaker*> makers{CORBAYES_MARGINS(CORBAYES_LIST)};
  if (makers.count(name) == 0) throw std::invalid_argument("there is no margin `" + name + "`");
  return *makers.at(name);
}

}  // namespace corbayes
