#include "models/scales/volatility/days.h"

#include <stdexcept>

namespace corbayes {

Days::Days(Tables& tables, const Matrix& span_lengths)
    : kernels(tables.kernels),
      returns(tables[0].errors),
      reported(tables[0].y.array().isNaN().select(0, tables[0].y)),
      lengths((!tables[0].y.array().isNaN()).cast<double>()),
      observed(lengths) {
  returns = reported;
  for (Index j = 0; j < span_lengths.cols(); ++j) {
    for (Index t = 0; t < count(); ++t) {
      if (lengths(t, j) == 0 || span_lengths(t, j) == 1) continue;
      if (!(span_lengths(t, j) > 1 && span_lengths(t, j) <= static_cast<double>(t + 1)))
        throw std::invalid_argument("a return spans days that the table lacks");
      const auto days = static_cast<Index>(span_lengths(t, j));
      const Index first = t + 1 - days;
      if (observed.col(j).segment(first, days).sum() > 1)
        throw std::invalid_argument("a return spans a day that has a return of its own");
      spans.push_back({j, first, t});
      lengths(t, j) = static_cast<double>(days);
      observed.col(j).segment(first, days).setOnes();
      returns.col(j).segment(first, days).setConstant(reported(t, j) / lengths(t, j));
    }
  }
  open = observed.rowwise().maxCoeff();
  for (Index t = 0; t < count(); ++t) {
    for (Index j = 0; j < assets() && open(t) > 0; ++j) {
      if (observed(t, j) == 0) gaps.emplace_back(t, j);
    }
  }
}

void Days::subtract(const Matrix& means) {
  returns = (lengths.array() > 0).select(reported - means, returns);
  for (const auto& [j, first, last] : spans) {
    returns(last, j) -=
        (returns.col(j).segment(first, last - first) + means.col(j).segment(first, last - first))
            .sum();
  }
}

// The last day of a span follows from the others, once the means have been subtracted.
void Days::visit(Archive& archive) {
  std::vector<double*> cells;
  for (Index t = 0; t < count(); ++t) {
    for (Index j = 0; j < assets() && open(t) > 0; ++j) {
      if (lengths(t, j) == 0) cells.push_back(&returns(t, j));
    }
  }
  std::vector<double> values;
  values.reserve(cells.size());
  for (const double* cell : cells) values.push_back(*cell);
  archive.series("latent", values);
  for (Index k = 0; k < length(cells); ++k) *cells[k] = values[k];
}

}  // namespace corbayes
