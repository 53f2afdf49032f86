// Hamiltonian Monte Carlo for targets that bring their own metric.
#ifndef CORBAYES_MATH_HAMILTONIAN_H_
#define CORBAYES_MATH_HAMILTONIAN_H_

#include <string>

#include "math/band.h"
#include "math/random.h"
#include "state/archive.h"

namespace corbayes {

// Where a chain is in its warm-up, the only time when samplers may tune themselves.
struct Phase {
  long iteration = 0;
  long warmup = 0;

  bool adapting() const { return iteration < warmup; }
  // The weight of the newest value in a running mean that forgets the start of the chain.
  double learning_rate() const { return 4 / (static_cast<double>(iteration) + 4); }
};

// A log density with a matrix A such that A A' approximates its covariance. A may depend on
// anything but the position.
class HamiltonianTarget {
 public:
  virtual ~HamiltonianTarget() = default;
  // Any value that is not finite rejects the trajectory.
  virtual double log_density(const Vector& position, Vector& gradient) = 0;
  virtual void apply_root(Vector& x) = 0;             // x <- A x
  virtual void apply_root_transposed(Vector& x) = 0;  // x <- A'x
};

// A target whose A is the inverse Cholesky factor of an information matrix.
class CholeskyMetricTarget : public HamiltonianTarget {
 public:
  void apply_root(Vector& x) final { root_.solve(x); }
  void apply_root_transposed(Vector& x) final { root_.solve_transposed(x); }

 protected:
  // The information is a + diag(diagonal).
  void set_information(const Matrix& a, const Vector& diagonal, Index bandwidth) {
    root_.factor(a, 1, diagonal, bandwidth);
  }

 private:
  BandCholesky root_;
};

// Under a good metric the target is near a standard normal, on which a quarter turn of the
// dynamics gives an independent draw. So only the step size is tuned, not the path length.
class Hamiltonian {
 public:
  // A target with tails that are wider than its metric knows repays a longer path.
  explicit Hamiltonian(double mean_path_length = 1.8, double most_steps = 64)
      : mean_path_length_(mean_path_length), most_steps_(most_steps) {}

  // One transition. Returns whether `position` moved, in which case the target was last
  // evaluated there.
  bool update(HamiltonianTarget& target, Vector& position, Rng& rng, const Phase& phase);
  void visit(Archive& archive, const std::string& name);

 private:
  double log_accept_ratio(HamiltonianTarget& target, double step, int steps, Rng& rng);
  void adapt(double accept_probability, const Phase& phase);

  double mean_path_length_, most_steps_;
  double log_step_ = -1;
  double mean_log_step_ = -1;
  Vector proposal_, momentum_, force_, velocity_;
};

}  // namespace corbayes

#endif  // CORBAYES_MATH_HAMILTONIAN_H_
