// Dynamic correlations that shrink to a structured matrix R. The standardised returns e of a day
// are multivariate t with the scale matrix Q, which starts at R and follows
//   Q <- (1 - a - b) R + a w e e' + b Q.
// This is the recursion of DCC (Engle 2002), but that an outlying day counts with its t weight w,
// and that Q is not rescaled, so that it can also correct the margins. It is kept as anchor R +
// recent, which lets each posterior draw bring its own R.
#ifndef CORBAYES_MODELS_SCALES_VOLATILITY_FORECAST_CORRELATION_FILTER_H_
#define CORBAYES_MODELS_SCALES_VOLATILITY_FORECAST_CORRELATION_FILTER_H_

#include "models/scales/volatility/forecast/observed_day.h"

namespace corbayes {

struct CorrelationFilter {
  double a, b, df;
  double anchor;
  Matrix recent;

  Matrix scale(const Matrix& correlation) const { return anchor * correlation + recent; }
  // Takes in a day under the `scale` that it had, and returns its log density. Missing returns
  // count with their expected products.
  double observe(const ObservedDay& day, const Matrix& scale);
  // Takes in a day with w e e' = `products`.
  void advance(const Matrix& products);
  void advance(const Vector& errors, double weight);
};

}  // namespace corbayes

#endif  // CORBAYES_MODELS_SCALES_VOLATILITY_FORECAST_CORRELATION_FILTER_H_
