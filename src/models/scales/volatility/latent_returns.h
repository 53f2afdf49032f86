// Draws the returns that were not seen. Given its scales and its weight, a day's returns are normal
// with the precision K of its regime.
#ifndef CORBAYES_MODELS_SCALES_VOLATILITY_LATENT_RETURNS_H_
#define CORBAYES_MODELS_SCALES_VOLATILITY_LATENT_RETURNS_H_

#include <map>
#include <vector>

#include "models/missing_values.h"
#include "models/scales/volatility/day_matrices.h"
#include "models/scales/volatility/days.h"

namespace corbayes {

class LatentReturns {
 public:
  // `days` must outlive this.
  explicit LatentReturns(Days& days);

  bool any() const { return !days_.gaps.empty() || !days_.spans.empty(); }
  double cost() const;
  // `standardised` is the returns times `inverse_scales`, and is kept so. K may move too.
  void update(const Matrix& inverse_scales, Matrix& standardised, DayMatrices& matrices, Rng& rng);

 private:
  void redraw_regression(Index j, Matrix& standardised, DayMatrices& matrices, Rng& rng) const;
  void fill_gaps(Matrix& standardised, const DayMatrices& matrices, Rng& rng) const;
  void divide_span(const Span& span, const Matrix& inverse_scales, Matrix& standardised,
                   const DayMatrices& matrices, Rng& rng);
  void transfer(Index day, const Indices& assets, const Matrix& inverse_scales,
                Matrix& standardised, const DayMatrices& matrices, Rng& rng);

  Days& days_;
  std::vector<MissingPattern> patterns_;  // Of the days with gaps.
  std::map<Index, Indices> carried_;      // By day, the assets whose spans go on to the next.
  Indices short_histories_;               // The assets that have many gaps.
};

}  // namespace corbayes

#endif  // CORBAYES_MODELS_SCALES_VOLATILITY_LATENT_RETURNS_H_
