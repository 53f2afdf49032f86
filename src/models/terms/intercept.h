// The direction of the fixed effects along which a column's predictor rises alike in every row.
#ifndef CORBAYES_MODELS_TERMS_INTERCEPT_H_
#define CORBAYES_MODELS_TERMS_INTERCEPT_H_

#include "models/terms/fixed_effects.h"

namespace corbayes {

class Intercept {
 public:
  Intercept(Tables& tables, FixedEffects& fixed, Index owner, Index j);

  // A design may have no such direction, and shared coefficients have none for one column.
  bool exists() const { return direction_.size() > 0; }
  // A rise of d adds gradient d + curvature d^2 / 2 to minus the log prior.
  double gradient() const;
  double curvature() const;
  // The tables' predictor follows, but not their errors.
  void raise(double step);

 private:
  Tables& tables_;
  FixedEffects& fixed_;
  Index owner_, j_, first_;
  Vector direction_;
};

}  // namespace corbayes

#endif  // CORBAYES_MODELS_TERMS_INTERCEPT_H_
