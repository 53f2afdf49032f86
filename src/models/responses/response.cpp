#include "models/responses/response.h"

#include <algorithm>

namespace corbayes {

std::vector<std::unique_ptr<Response>> make_responses(Tables& tables, FixedEffects& fixed,
                                                      Rng& rng) {
  bool all_normal = true;
  bool all_binary = true;
  bool has_missing = false;
  for (Index g = 0; g < tables.size(); ++g) {
    has_missing = has_missing || tables[g].y.hasNaN();
    for (const MarginSpec& margin : tables[g].margins) {
      all_normal = all_normal && margin.name == "normal";
      all_binary = all_binary && margin.name == "ordinal" && margin["levels"] == 2;
    }
  }
  const std::vector<MarginSpec>& margins = tables[0].margins;
  const bool shares_cutpoints =
      fixed.design(0).shared && std::all_of(margins.begin(), margins.end(), [](const auto& margin) {
        return margin.name == "ordinal";
      });

  std::vector<std::unique_ptr<Response>> responses;
  if (margins.empty() || (all_normal && !has_missing)) return responses;
  if (all_normal) {
    responses.push_back(normal_rows(tables, rng));
  } else if (tables.columns() > 1 && tables.dependence == nullptr &&
             (all_binary || shares_cutpoints)) {
    responses.push_back(probit_rows(tables, fixed, rng));
  } else {
    if (!tables.shifting_columns.empty()) responses.push_back(latent_columns(tables, fixed, rng));
    if (!tables.scored_columns.empty()) responses.push_back(scored_columns(tables, fixed, rng));
  }
  return responses;
}

}  // namespace corbayes
