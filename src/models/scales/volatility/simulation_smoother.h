// An AR(1) path that starts from zero, given a normal pseudo-observation of each day. Its precision
// matrix is tridiagonal, so every step is linear in the number of days.
#ifndef CORBAYES_MODELS_SCALES_VOLATILITY_SIMULATION_SMOOTHER_H_
#define CORBAYES_MODELS_SCALES_VOLATILITY_SIMULATION_SMOOTHER_H_

#include "math/linalg.h"

namespace corbayes {

struct Autoregression {
  double phi;
  double tau;  // The precision of the innovations.
};

class GaussianPath {
 public:
  explicit GaussianPath(Index days);

  // Day t has the log likelihood linear(t) x - weight(t) x^2 / 2.
  Vector weight, linear;

  // Prepares the law of `count` days from `first`, given the `path` on the other days.
  void condition(const Autoregression& law, const Vector& path, Index first, Index count);
  // The maps between those days of a path and standard normal noise.
  void from_noise(const Vector& noise, Vector& path) const;
  void to_noise(const Vector& path, Vector& noise) const;
  double log_jacobian() const;  // Of from_noise().

 private:
  Index first_ = 0, count_ = 0;
  double coupling_ = 0;
  // Given the day after it, a day is normal with this variance, and a mean of `centre_` plus
  // `coupling_` times the variance times that day.
  Vector variance_, inverse_sd_, centre_;
};

}  // namespace corbayes

#endif  // CORBAYES_MODELS_SCALES_VOLATILITY_SIMULATION_SMOOTHER_H_
