// The proposal of a birth, for a parameter whose conditional posterior is roughly normal. Its tails
// are exponential, like those of a prior on Fisher's z, so a poor fit cannot trap the parameter.
#ifndef CORBAYES_MATH_LOGISTIC_PROPOSAL_H_
#define CORBAYES_MATH_LOGISTIC_PROPOSAL_H_

#include <cmath>

#include "math/random.h"

namespace corbayes {

class LogisticProposal {
 public:
  struct Point {
    double value, log_density;
  };

  // A scale of 0.58 sd is the nearest to the normal.
  LogisticProposal(double mean, double sd) : centre_(mean), scale_(0.58 * sd) {}

  Point draw(Rng& rng) const {
    const double u = rng.uniform();
    return {centre_ + scale_ * std::log(u / (1 - u)), std::log(u * (1 - u) / scale_)};
  }

  Point at(double value) const {
    const double distance = std::abs(value - centre_) / scale_;
    const double denominator = 1 + std::exp(-distance);
    return {value, -distance - std::log(denominator * denominator * scale_)};
  }

 private:
  double centre_, scale_;
};

}  // namespace corbayes

#endif  // CORBAYES_MATH_LOGISTIC_PROPOSAL_H_
