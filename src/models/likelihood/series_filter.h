// A particle filter for the errors of series, under one draw of a vector autoregression. Each error
// is seen exactly, or to lie in an interval, or not at all. Those in intervals are drawn as in the
// GHK simulator.
#ifndef CORBAYES_MODELS_LIKELIHOOD_SERIES_FILTER_H_
#define CORBAYES_MODELS_LIKELIHOOD_SERIES_FILTER_H_

#include "math/random.h"

namespace corbayes {

struct RowLaw {
  Matrix coefficients;  // Of the rows before it, the latest first, side by side.
  Matrix covariance;    // Of its innovation.
};

class SeriesFilter {
 public:
  SeriesFilter(Index variables, Index order, Index particles);

  // Moves on by a row, whose errors have these limits. They are equal for an exact value. Returns
  // the log density of what is seen, given the rows before it.
  double step(const RowLaw& law, const Vector& lower, const Vector& upper, Rng& rng);
  // One draw of that row's errors, given it and the rows before it.
  Vector drawn_errors() const { return past_.row(0).head(variables_); }

 private:
  void resample(const Vector& weights, Rng& rng);

  Index variables_;
  Matrix past_;  // A row for each particle, with its latest errors first.
};

}  // namespace corbayes

#endif  // CORBAYES_MODELS_LIKELIHOOD_SERIES_FILTER_H_
