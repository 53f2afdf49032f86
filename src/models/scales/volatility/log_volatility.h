// A log volatility x, of one asset or of all, with its AR(1) parameters. It starts from zero, as in
// Cheng and Lenkoski (2012).
#ifndef CORBAYES_MODELS_SCALES_VOLATILITY_LOG_VOLATILITY_H_
#define CORBAYES_MODELS_SCALES_VOLATILITY_LOG_VOLATILITY_H_

#include "math/random_walk.h"
#include "models/scales/volatility/mode_jump.h"
#include "models/scales/volatility/path_likelihood.h"

namespace corbayes {

class VolatilityPath {
 public:
  // The path starts at zero, and phi somewhere above `least_phi`.
  VolatilityPath(const VolatilityPrior& prior, Index days, double least_phi, Rng& rng);

  // The owner sets this before each update.
  PathLikelihood likelihood;
  void update(Rng& rng, const Phase& phase);
  // Adds to the path a constant that it draws and returns. K must then be multiplied by its
  // exponential, which leaves the likelihood as it was.
  double shift_level(LevelLaw level, Rng& rng);
  void add(const Vector& change) { path_ += change; }

  const Vector& values() const { return path_; }
  const Autoregression& law() const { return law_; }
  void visit(Archive& archive);

 private:
  Autoregression with_fixed(const Autoregression& law) const;
  void approximate(const Autoregression& law);
  void update_blocks(Index length, Rng& rng);
  void update_some_days(Rng& rng);
  void update_law_given_path(Rng& rng);
  void update_law_with_path(Rng& rng);
  double log_joint(const Autoregression& law, const Vector& path) const;
  double log_remainder(const Vector& path, Index first, Index count) const;

  VolatilityPrior prior_;
  Autoregression law_;
  PlaneWalk walk_;  // On (atanh(phi), log(tau)).
  Vector path_, proposal_, noise_, mode_;
  GaussianPath gaussian_;
  double started_ = 0;
  Index new_days_ = 0;  // Beyond those of a saved state. They start at the mode.
};

}  // namespace corbayes

#endif  // CORBAYES_MODELS_SCALES_VOLATILITY_LOG_VOLATILITY_H_
