// The interface of sufficient statistics between models and priors. A model reduces its data and
// other parameters to a scatter matrix; a prior's sampler advances its matrix given that, and hands
// back the precision.
#ifndef CORBAYES_PRIORS_MATRIX_SAMPLER_H_
#define CORBAYES_PRIORS_MATRIX_SAMPLER_H_

#include <cmath>
#include <functional>
#include <memory>
#include <optional>

#include "math/hamiltonian.h"
#include "math/linalg.h"
#include "math/random.h"
#include "priors/latent_rows.h"
#include "state/archive.h"
#include "state/trace.h"

namespace corbayes {

// Stands for the likelihood |K|^(n / 2) exp(-tr(K S) / 2) of a precision matrix K.
struct Scatter {
  Matrix sum;  // S
  double n = 0;

  // The sample correlations, shrunk enough to be positive definite whatever the data.
  Matrix starting_correlation() const {
    Matrix regularised = sum;
    regularised.diagonal() *= 1 + static_cast<double>(sum.rows()) / (n + 1);
    regularised.diagonal().array() += 1e-8;
    return to_correlation(regularised);
  }
};

// The prior along the ray c K through the current precision K: with its Jacobian, the density of
// log c is proportional to c^shape exp(-rate c).
struct SizeLaw {
  double shape;
  double rate;
};

// The prior over the matrices T K T, for positive diagonal T: with its Jacobian, the density of the
// logs of that diagonal t is proportional to prod t_j^power_j exp(-t' quadratic t / 2).
struct ScaleLaw {
  Vector power;
  Matrix quadratic;

  // As a function of the log of factor j, with the other `factors` held.
  auto log_density(Index j, const Vector& factors) const {
    const double square = quadratic(j, j) / 2;
    const double cross = quadratic.col(j).dot(factors) - 2 * square * factors(j);
    return [square, cross, own_power = power(j)](double log_factor) {
      const double factor = std::exp(log_factor);
      return own_power * log_factor - factor * (square * factor + cross);
    };
  }
};

// Variance j is inverse gamma with this shape and rate(j).
struct VariancePrior {
  double shape;
  Vector rate;
  // If given, each rate is latent, and gamma with shape 1 / 2 and rate 1 / (2 shape scale^2). The
  // standard deviation is then half-t on 2 shape degrees of freedom (Huang and Wand 2013).
  Vector half_t_scale{};

  void draw_latent_rates(const Vector& sd, Rng& rng) {
    for (Index j = 0; j < half_t_scale.size(); ++j) {
      rate(j) = rng.chi_squared(2 * shape + 1) /
                (2 / (sd(j) * sd(j)) + 1 / (shape * half_t_scale(j) * half_t_scale(j)));
    }
  }
};

// The standard deviations that go with a correlation matrix, and what is known of them.
struct Scales {
  const Scatter& scatter;  // Of the rows in their own units.
  const VariancePrior& prior;
  Vector& sd;
};

// A correlation matrix R that others may move, keeping the zeros of its inverse.
class MovableCorrelation {
 public:
  virtual ~MovableCorrelation() = default;
  // Up to a constant, the log prior of R given the sampler's other parameters, plus the log
  // Jacobian from the inverse's free entries to R's. That is the sum over cliques, less that over
  // separators, of (q + 1) log|R| on their q variables.
  virtual double log_density(const Matrix& correlation) const = 0;
  virtual void move_to(const Matrix& correlation, const Matrix& precision,
                       double log_det_precision) = 0;
};

// A chain's matrix as it stands. Valid after an update: models update it first in each iteration,
// so none of this is state.
class CurrentMatrix {
 public:
  virtual ~CurrentMatrix() = default;
  virtual const Matrix& precision() const = 0;
  virtual double log_det_precision() const = 0;
  // Further than this from the diagonal, the precision is zero and the scatter is never read.
  virtual Index bandwidth() const { return kDense; }
  // Appends the matrix and any hyperparameters.
  virtual void record(Trace& trace) const = 0;
};

class MatrixSampler : public CurrentMatrix {
 public:
  // One transition that leaves the posterior given `scatter` invariant.
  virtual void update(const Scatter& scatter, Rng& rng, const Phase& phase) = 0;
  // The work of an update as the sampler now stands, in microseconds of one core. It is fitted to
  // timings with 4 to 100 variables, is right to a factor of about two, and never reads the clock.
  virtual double cost() const = 0;
  // As update(), where the rows have been divided by `scales`. A prior on a correlation matrix may
  // move those too, and says whether it did.
  virtual bool update_with_scales(const Scatter& scatter, const Scales& /*scales*/, Rng& rng,
                                  const Phase& phase) {
    update(scatter, rng, phase);
    return false;
  }
  // One transition that leaves the prior invariant. Override it where there is a better way than
  // an update without data.
  virtual void update_from_prior(const Scatter& empty, Rng& rng, const Phase& phase) {
    update(empty, rng, phase);
  }

  // For models in which each variable's scale is free to choose, or their common scale trades off
  // against a latent one. A prior that fixes them has no such law, and is never rescaled. All four
  // are valid after an update, and the last two follow from the first two where those exist.
  virtual std::optional<ScaleLaw> scale_law() const { return std::nullopt; }
  virtual void rescale(const Vector& /*factors*/) {}
  virtual std::optional<SizeLaw> size_law() const {
    const std::optional<ScaleLaw> law = scale_law();
    if (!law) return std::nullopt;
    return SizeLaw{law->power.sum() / 2, law->quadratic.sum() / 2};
  }
  virtual void resize(double factor) {
    rescale(Vector::Constant(precision().rows(), std::sqrt(factor)));
  }

  // Whether each variable's regression on the others is independent of their covariance, and can be
  // drawn given the scatter of the rows that have that variable. Both are valid after an update.
  virtual bool has_free_regressions() const { return false; }
  virtual void redraw_regression(Index /*j*/, const Scatter& /*seen*/, Rng& /*rng*/) {}

  // Null unless the prior allows such moves. Valid after an update.
  virtual MovableCorrelation* movable() { return nullptr; }
  // The same, where such moves cost so much more than the sampler's own that only a model whose
  // latent values pin the matrix gains by them.
  virtual MovableCorrelation* movable_at_a_cost() { return movable(); }
  // Offers the `rows` whose scatter every update will be given, and which must outlive the sampler.
  // Returns whether it will overrelax them.
  virtual bool accept_latent_rows(LatentRows& /*rows*/) { return false; }

  virtual void visit(Archive& archive) = 0;
};

// Makes one chain's sampler, started at a random point that suits the given scatter.
using PriorFactory = std::function<std::unique_ptr<MatrixSampler>(const Scatter&, Rng&)>;

}  // namespace corbayes

#endif  // CORBAYES_PRIORS_MATRIX_SAMPLER_H_
