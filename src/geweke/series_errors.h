// The errors of rows in series, from the definition of their vector autoregression.
#ifndef CORBAYES_GEWEKE_SERIES_ERRORS_H_
#define CORBAYES_GEWEKE_SERIES_ERRORS_H_

#include "geweke/data_law.h"

namespace corbayes::geweke {

// The draws are in the units of the data, and the errors here are over any standard deviations.
class SeriesErrors {
 public:
  // Each row has so many rows `earlier` in its series, and is of one `unit`. With an `order` of
  // zero the rows are independent.
  SeriesErrors(Index order, Indices earlier, Indices unit);

  bool is_used() const { return order_ > 0; }
  // Takes independent normal rows, with the matrix of the `draw`, to errors; and back.
  Matrix from_independent(const Draw& draw, const Matrix& rows) const;
  Matrix to_independent(const Draw& draw, const Matrix& errors) const;
  // Adds statistics that have mean zero if the `errors` follow the `draw`.
  void measure(const Draw& draw, const Matrix& errors, Statistics& statistics) const;

 private:
  Vector expected(const Draw& draw, const Matrix& errors, Index row) const;
  double coefficient(const Draw& draw, Index row, Index lag, Index to, Index from) const;
  Matrix innovation_covariance(const Draw& draw, Index row) const;

  Index order_;
  Indices earlier_, unit_;
};

}  // namespace corbayes::geweke

#endif  // CORBAYES_GEWEKE_SERIES_ERRORS_H_
