// One random stream per chain. Boost's distributions give the same draws on every platform.
#ifndef CORBAYES_MATH_RANDOM_H_
#define CORBAYES_MATH_RANDOM_H_

#include <atomic>
#include <boost/random/mersenne_twister.hpp>
#include <cstdint>
#include <string>

#include "math/linalg.h"

namespace corbayes {

// Thrown by a stream whose work has been cancelled.
struct Cancelled {};

class Rng {
 public:
  Rng(std::uint32_t seed, std::uint32_t stream);

  // Uniform on the open interval (0, 1).
  double uniform() { return (static_cast<double>(bits() >> 12) + 0.5) * 0x1p-52; }
  std::uint64_t bits() {
    stop_if_cancelled();
    return engine_();
  }
  // Uniform on 0, ..., count - 1.
  Index below(Index count) { return static_cast<Index>(uniform() * static_cast<double>(count)); }
  // An index with probability proportional to the exponential of its entry.
  Index choose(ConstVectorRef log_weights);
  double normal();
  void fill_normal(VectorRef out);
  // Faster for many, by the vector kernels. The draws then depend on the processor's kind.
  void fill_normal(const Kernels& kernels, VectorRef out);
  double exponential();
  double chi_squared(double df);
  // The log of a unit-rate gamma variate, which does not underflow however small the shape.
  double log_gamma_variate(double shape);

  std::string save() const;
  void load(const std::string& text);

  // Every long loop of a sampler draws from its stream, so that is where its work can be cancelled.
  // Once the `flag` is set, a draw throws Cancelled. Null means that there is no flag.
  void cancel_on(const std::atomic<bool>* flag) { cancelled_ = flag; }

 private:
  void stop_if_cancelled() const {
    if (cancelled_ != nullptr) check_flag();
  }
  void check_flag() const;

  const std::atomic<bool>* cancelled_ = nullptr;
  boost::random::mt19937_64 engine_;
};

}  // namespace corbayes

#endif  // CORBAYES_MATH_RANDOM_H_
