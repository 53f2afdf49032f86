// The posterior of a correlation matrix on a fixed decomposable graph, in coordinates where it is
// unconstrained and close to normal.
//
// Write the regression of vertex v on its parents as  t z_v - phi' z_pa ~ N(0, 1). Unit variance
// forces t = sqrt(1 + phi' R_pa phi), and then r_(pa,v) = R_pa phi / t. The phi of all vertices,
// one number per edge, range freely over the reals and are the position. The Jacobian of
// phi -> r is |R_pa| t^-(parents + 2).
//
// With free variances, each vertex's t follows the phi in the position, and the regressions are
// those of a covariance matrix. The likelihood is then close to normal however strong the
// correlations are, and the Jacobian has one more factor 1 / t.
#ifndef CORBAYES_PRIORS_HYPER_MARKOV_FACTOR_POSTERIOR_H_
#define CORBAYES_PRIORS_HYPER_MARKOV_FACTOR_POSTERIOR_H_

#include <functional>
#include <vector>

#include "graph/cliques.h"
#include "math/hamiltonian.h"
#include "priors/hyper_markov/clique_law.h"
#include "priors/hyper_markov/lkj_posterior.h"
#include "priors/matrix_sampler.h"

namespace corbayes {

class FactorPosterior final : public HamiltonianTarget {
 public:
  // A further factor of the prior. Given the correlations, it returns its log, and adds its
  // derivative in each r_ab to one of adjoint(a, b) and adjoint(b, a).
  using Tilt = std::function<double(const Matrix& correlation, Matrix& adjoint)>;

  FactorPosterior(CliqueLaw law, Index order, Tilt tilt = {});

  // `residual_variance` is a typical variance of each variable given all others; it sizes the
  // prior's share of the metric.
  void prepare(const Cliques& cliques, const Scatter& scatter, const Vector& residual_variance,
               std::optional<VariancePrior> variances = std::nullopt);

  double log_density(const Vector& position, Vector& gradient) override;
  void apply_root(Vector& x) override;
  void apply_root_transposed(Vector& x) override;
  bool is_held_back() const override { return has_latent_rows; }

  bool has_latent_rows = false;  // Whether the scatter is soon to be drawn again.

  // Towards a singular matrix, one vertex's phi grows without bound, and the metric's fixed share
  // makes its steps ever smaller in proportion. Where that share outweighs the scatter's, this
  // stretches the phi by a slice step, which has no fixed scale. Returns whether it did.
  bool stretch_tail(Vector& position, Rng& rng);

 private:
  struct Block {
    const Clique* clique = nullptr;
    Index offset = 0;  // Of the first new member's phi in the position.
    Matrix scatter;
    Matrix metric_root;       // The inverse upper Cholesky factor of the regularised scatter.
    Matrix metric_direction;  // Column i: the rank-one part of member i's metric.
    // Left by the forward pass for the backward pass.
    Matrix correlation, separator_inverse;
    Vector scale, diagonal;  // t, and the diagonal of the clique's inverse.
  };

  void prepare_metric(Block& block, const Vector& residual_variance);
  void find_variance_powers();
  // Of the t of a member, in a position with free variances.
  Index scale_place(const Block& block, Index member) const {
    return edges_ + block.clique->members[member];
  }
  double forward(Block& block, const Vector& position);
  // Whether anything but the block itself reads its correlations.
  bool is_read_later(const Block& block) const { return tilt_ || &block != &blocks_.back(); }
  double add_likelihood(const Block& block, const Vector& position, Vector& gradient);
  double backward(const Block& block, const Vector& position, Vector& gradient);
  void add_separator_adjoint(const Block& block, MatrixRef adjoint);
  double log_scale_power(Index size, Index member) const;
  double separator_det_power(const Clique& clique) const;

  CliqueLaw law_;
  Tilt tilt_;
  double n_ = 0;
  Index edges_ = 0;
  std::optional<VariancePrior> variances_;
  Vector variance_powers_;
  std::vector<Block> blocks_;
  bool is_lkj_ = false;  // If so, `lkj_` takes the place of the passes through the blocks.
  LkjPosterior lkj_;
  // The phi of the vertex whose residual variance in the metric owes most to the fixed share.
  struct Tail {
    double share = 0;
    Index offset = 0, size = 0;
  } tail_;
  Matrix correlation_, adjoint_, local_adjoint_;
  Matrix gradients_;  // Two columns for each member, whose product is its share of the adjoint.
  Vector weights_, by_scales_, work_, across_;
};

}  // namespace corbayes

#endif  // CORBAYES_PRIORS_HYPER_MARKOV_FACTOR_POSTERIOR_H_
