// Hamiltonian Monte Carlo for targets that bring their own metric.
#ifndef CORBAYES_MATH_HAMILTONIAN_H_
#define CORBAYES_MATH_HAMILTONIAN_H_

#include <string>

#include "math/band.h"
#include "math/random.h"
#include "state/archive.h"
#include "state/phase.h"

namespace corbayes {

// A log density with a matrix A such that A A' approximates its covariance. A may depend on
// anything but the position.
class HamiltonianTarget {
 public:
  virtual ~HamiltonianTarget() = default;
  // Any value that is not finite rejects the trajectory.
  virtual double log_density(const Vector& position, Vector& gradient) = 0;
  virtual void apply_root(Vector& x) = 0;             // x <- A x
  virtual void apply_root_transposed(Vector& x) = 0;  // x <- A'x
  // Whether every coordinate is tied to parameters that move in turn with this target.
  virtual bool is_held_back() const { return false; }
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

  // One transition. Returns whether `position` moved. It diverges if no step is small enough.
  bool update(HamiltonianTarget& target, Vector& position, Rng& rng, const Phase& phase);
  // How many the last transition needed, which sets its cost. Before any, it is the usual number.
  double gradients() const { return gradients_; }
  void visit(Archive& archive, const std::string& name);

 private:
  struct Path {
    double step;
    int steps;
  };

  // The momentum and the force are in the coordinates where the metric is the identity.
  struct Point {
    Vector position, momentum, force;
    double log_density = 0;

    double energy() const { return momentum.squaredNorm() / 2 - log_density; }
  };

  void evaluate(HamiltonianTarget& target, Point& point);
  bool follow(HamiltonianTarget& target, const Path& path, int refinements, Point& point);
  void adapt(double accept_probability, const Phase& phase);

  double mean_path_length_, most_steps_;
  double log_step_ = -1;
  double mean_log_step_ = -1;
  double gradients_ = 4;
  Point start_, end_;
  Vector velocity_;
};

}  // namespace corbayes

#endif  // CORBAYES_MATH_HAMILTONIAN_H_
