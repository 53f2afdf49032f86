#include "models/volatility/days.h"

#include <cmath>

namespace corbayes {

Days::Days(const Matrix& y)
    : returns(y.array().isNaN().select(0, y)),
      observed((!y.array().isNaN()).cast<double>()),
      open(observed.rowwise().maxCoeff()) {
  for (Index t = 0; t < y.rows(); ++t) {
    if (open(t) == 0 || observed.row(t).minCoeff() > 0) continue;
    partial.push_back(t);
    for (Index j = 0; j < y.cols(); ++j) {
      if (std::isnan(y(t, j))) gaps.emplace_back(t, j);
    }
  }
}

void Days::visit(Archive& archive) {
  std::vector<double*> places;
  for_each_gap([&](Index t, Index j) { places.push_back(&returns(t, j)); });
  archive.scattered("latent", places);
}

}  // namespace corbayes
