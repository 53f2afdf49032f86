#include "models/scales/volatility/days.h"

#include <cmath>

namespace corbayes {

Days::Days(Table& table)
    : returns(table.errors),
      observed((!table.y.array().isNaN()).cast<double>()),
      open(observed.rowwise().maxCoeff()) {
  const Matrix& y = table.y;
  returns = y.array().isNaN().select(0, y);
  for (Index t = 0; t < y.rows(); ++t) {
    for (Index j = 0; j < y.cols() && open(t) > 0; ++j) {
      if (std::isnan(y(t, j))) gaps.emplace_back(t, j);
    }
  }
}

void Days::visit(Archive& archive) {
  std::vector<double> values;
  values.reserve(gaps.size());
  for (const auto& [t, j] : gaps) values.push_back(returns(t, j));
  archive.series("latent", values);
  auto value = values.begin();
  for (const auto& [t, j] : gaps) returns(t, j) = *value++;
}

}  // namespace corbayes
