// Normal probabilities of orthants and boxes by the GHK simulator (Genz 1992), on randomly shifted
// lattices.
#ifndef CORBAYES_MATH_ORTHANT_H_
#define CORBAYES_MATH_ORTHANT_H_

#include "math/linalg.h"
#include "math/random.h"

namespace corbayes {

class OrthantIntegrator {
 public:
  struct Estimate {
    double log_probability;  // The log of an unbiased estimate.
    double log_bias;         // An estimate of how far that falls short of the log on average.
  };

  OrthantIntegrator(const Kernels& kernels, Index most_dimensions);

  // From two lattices, each of at least `least_points`, and of as many as a pilot run takes to be
  // worth eight of equal weight. Each variable must have a finite limit.
  Estimate estimate(const Box& box, Index least_points, Rng& rng);

 private:
  Index points_needed(const Box& box, Rng& rng);
  void shift_lattices(Index order, Rng& rng);

  const Kernels* kernels_;
  Vector generators_, shifts_, work_;
};

}  // namespace corbayes

#endif  // CORBAYES_MATH_ORTHANT_H_
