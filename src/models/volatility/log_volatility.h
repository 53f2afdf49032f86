// The common log volatility x of Cheng and Lenkoski (2012), with its AR(1) parameters. A day with m
// returns y has the log likelihood -(m x + q exp(-x)) / 2, where q = y'K y.
#ifndef CORBAYES_MODELS_VOLATILITY_LOG_VOLATILITY_H_
#define CORBAYES_MODELS_VOLATILITY_LOG_VOLATILITY_H_

#include "math/random_walk.h"
#include "models/volatility/mode_jump.h"

namespace corbayes {

class VolatilityPath {
 public:
  // `counts` has m for each day, which is zero on a day without returns. The path starts at zero.
  VolatilityPath(const VolatilityPrior& prior, Vector counts, Rng& rng);

  void update(const Vector& squares, Rng& rng, const Phase& phase);
  // Adds to the path a constant that it draws and returns. K must then be multiplied by its
  // exponential, which leaves the likelihood as it was.
  double shift_level(SizeLaw size, Rng& rng);

  const Vector& values() const { return path_; }
  const Autoregression& law() const { return law_; }
  void visit(Archive& archive);

 private:
  void approximate(const Autoregression& law);
  void update_blocks(Index length, Rng& rng);
  void update_some_days(Rng& rng);
  void update_law_given_path(Rng& rng);
  void update_law_with_path(Rng& rng);
  double log_joint(const Autoregression& law, const Vector& path) const;
  double log_remainder(const Vector& path, Index first, Index count) const;

  VolatilityPrior prior_;
  Vector counts_, squares_;
  Autoregression law_;
  PlaneWalk walk_;  // On (atanh(phi), log(tau)).
  Vector path_, proposal_, noise_, mode_;
  GaussianPath gaussian_;
  double started_ = 0;
};

}  // namespace corbayes

#endif  // CORBAYES_MODELS_VOLATILITY_LOG_VOLATILITY_H_
