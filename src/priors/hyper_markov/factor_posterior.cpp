#include "priors/hyper_markov/factor_posterior.h"

#include <cmath>
#include <limits>
#include <utility>

#include "math/slice.h"
#include "priors/hyper_markov/factor.h"

namespace corbayes {

FactorPosterior::FactorPosterior(CliqueLaw law, Index order, Tilt tilt)
    : law_(law),
      tilt_(std::move(tilt)),
      correlation_(Matrix::Identity(order, order)),
      adjoint_(order, order),
      local_adjoint_(order, order),
      gradients_(order, 2 * order),
      weights_(order),
      by_scales_(order),
      work_(order),
      across_(2 * order) {}

void FactorPosterior::prepare(const Cliques& cliques, const Scatter& scatter,
                              const Vector& residual_variance,
                              std::optional<VariancePrior> variances) {
  variances_ = std::move(variances);
  n_ = scatter.n;
  tail_ = {};
  blocks_.resize(cliques.size());
  Index offset = 0;
  for (Index c = 0; c < length(cliques); ++c) {
    Block& block = blocks_[c];
    const Clique& clique = cliques[c];
    const Index size = clique.size();
    block.clique = &clique;
    block.offset = offset;
    offset += new_edge_count(clique);
    block.scatter.resize(size, size);
    block.correlation.resize(size, size);
    block.scale.resize(size);
    block.diagonal.resize(size);
    gather(scatter.sum, clique.members, block.scatter);
    prepare_metric(block, residual_variance);
  }
  edges_ = offset;
  if (variances_) find_variance_powers();
  is_lkj_ = !law_.inverse && !variances_ && !tilt_ && blocks_.size() == 1;
  if (!is_lkj_) return;
  const Block& block = blocks_.front();
  Vector powers(block.scatter.rows());
  for (Index i = 0; i < powers.size(); ++i) powers(i) = log_scale_power(powers.size(), i);
  lkj_.prepare(block.scatter, powers, block.metric_root, block.metric_direction);
}

// A variance's power comes from its prior, from the Jacobian of its covariances to correlations,
// and from taking the scales out of each clique's and separator's determinant and inverse.
void FactorPosterior::find_variance_powers() {
  variance_powers_.setConstant(correlation_.rows(), -variances_->shape - 1);
  const auto share = [this](Index q) {
    return law_.det_power(q) + law_.diagonal_power(q) + static_cast<double>(q - 1) / 2;
  };
  for (const Block& block : blocks_) {
    const Clique& clique = *block.clique;
    for (Index a = 0; a < clique.size(); ++a) {
      variance_powers_(clique.members[a]) -=
          share(clique.size()) - (a < clique.separator ? share(clique.separator) : 0);
    }
  }
}

// With U'U the parents' scatter, w the whitened correlations of the vertex with them and
// e = |w|^2, the information in phi is about U'(I - e w w')U. The root of its inverse is
// U^-1 (I + d d'), where d is a multiple of w. With free variances, U (-phi, t) is standard
// normal but for its last entry, a chi variate, whose variance is about a half.
void FactorPosterior::prepare_metric(Block& block, const Vector& residual_variance) {
  const Clique& clique = *block.clique;
  Matrix& factor = block.metric_root;
  factor = block.scatter;
  for (Index a = 0; a < clique.size(); ++a) {
    factor(a, a) += law_.wishart_df(clique.size()) * residual_variance(clique.members[a]);
  }
  if (!factor_upper(factor)) throw SingularMatrix();
  block.metric_direction = factor;
  for (Index i = clique.separator, offset = block.offset; i < clique.size() && !variances_;
       offset += i++) {
    const double share = law_.wishart_df(clique.size()) * residual_variance(clique.members[i]) /
                         (factor(i, i) * factor(i, i));
    if (i > 0 && share > tail_.share) tail_ = {share, offset, i};
    const double total = factor.col(i).squaredNorm();
    const double unexplained = factor(i, i) * factor(i, i) / total;
    const double least = std::sqrt(unexplained * (2 - unexplained));  // sqrt(1 - e^2)
    block.metric_direction.col(i) *=
        std::sqrt(std::abs(1 - unexplained) / (least * (1 + least) * total));
  }
  invert_upper(factor);
  if (variances_) block.metric_direction = factor * std::sqrt(0.5);
}

bool FactorPosterior::stretch_tail(Vector& position, Rng& rng) {
  constexpr double kLeastShare = 0.25;
  if (!(n_ > 0 && tail_.share > kLeastShare)) return false;
  const Vector start = position.segment(tail_.offset, tail_.size);
  Vector gradient(position.size());
  const auto log_stretch_density = [&](double log_stretch) {
    position.segment(tail_.offset, tail_.size) = std::exp(log_stretch) * start;
    return log_density(position, gradient) + static_cast<double>(tail_.size) * log_stretch;
  };
  slice_step(0, 3 / std::sqrt(n_ + 1), log_stretch_density, rng);
  return true;
}

void FactorPosterior::apply_root(Vector& x) {
  if (is_lkj_) return lkj_.apply_root(false, x);
  for (const Block& block : blocks_) {
    double* phi = x.data() + block.offset;
    for (Index i = block.clique->separator; i < block.clique->size(); phi += i++) {
      Eigen::Map<Vector> part(phi, i);
      const auto direction = block.metric_direction.col(i).head(i);
      if (!variances_) part += direction.dot(part) * direction;
      loaded_kernels.times_upper(as_panel(block.metric_root.topLeftCorner(i, i)), phi, phi);
      if (!variances_) continue;
      part -= x(scale_place(block, i)) * direction;
      x(scale_place(block, i)) *= block.metric_direction(i, i);
    }
  }
}

void FactorPosterior::apply_root_transposed(Vector& x) {
  if (is_lkj_) return lkj_.apply_root(true, x);
  for (const Block& block : blocks_) {
    double* phi = x.data() + block.offset;
    for (Index i = block.clique->separator; i < block.clique->size(); phi += i++) {
      Eigen::Map<Vector> part(phi, i);
      const auto direction = block.metric_direction.col(i).head(i);
      const auto whitened = work_.head(i);
      loaded_kernels.dots(as_panel(block.metric_root.topLeftCorner(i, i)), phi, true, work_.data());
      if (variances_) {
        double& scale = x(scale_place(block, i));
        scale = scale * block.metric_direction(i, i) - direction.dot(part);
        part = whitened;
      } else {
        part = whitened + direction.dot(whitened) * direction;
      }
    }
  }
}

double FactorPosterior::log_density(const Vector& position, Vector& gradient) {
  if (is_lkj_) return lkj_.log_density(position, gradient);
  double total = 0;
  for (Block& block : blocks_) {
    total += forward(block, position);
    if (!std::isfinite(total)) return total;
  }
  adjoint_.setZero();
  if (variances_) {
    const auto variances = correlation_.diagonal().array();
    const auto rates = variances_->rate.array() / variances;
    total += (variance_powers_.array() * variances.log() - rates).sum();
    adjoint_.diagonal() = (variance_powers_.array() + rates) / variances;
  }
  if (tilt_) total += tilt_(correlation_, adjoint_);
  for (auto block = blocks_.rbegin(); block != blocks_.rend(); ++block) {
    total += backward(*block, position, gradient);
  }
  return total;
}

// The power of a member's t: from the likelihood, from |R_C| = |R_S| / prod t^2 in the prior, and
// from the Jacobians of this member and the later ones.
double FactorPosterior::log_scale_power(Index size, Index member) const {
  return n_ - 2 * law_.det_power(size) -
         static_cast<double>(2 * size - member + (variances_ ? 1 : 0));
}

// The power of |R_S|: from the clique, the separator and each new member's Jacobian.
double FactorPosterior::separator_det_power(const Clique& clique) const {
  return law_.det_power(clique.size()) - law_.det_power(clique.separator) +
         static_cast<double>(clique.size() - clique.separator);
}

// Builds the clique's correlations, and returns its terms of the log density but for the quadratic
// forms. The clique's inverse is the separator's plus the new members' (-phi, t)(-phi, t)'.
double FactorPosterior::forward(Block& block, const Vector& position) {
  const Clique& clique = *block.clique;
  const Index shared = clique.separator;
  gather(correlation_, clique.members, block.correlation.topLeftCorner(shared, shared));
  block.separator_inverse = block.correlation.topLeftCorner(shared, shared);
  double total = separator_det_power(clique) * invert_positive_definite(block.separator_inverse);
  block.diagonal.head(shared) = block.separator_inverse.diagonal();
  if (law_.inverse) total += law_.diagonal_power(shared) * sum_log(block.diagonal.head(shared));

  const double* phi = position.data() + block.offset;
  for (Index i = shared; i < clique.size(); phi += i++) {
    const double scale = extend_covariance(
        i, phi, variances_ ? std::optional(position(scale_place(block, i))) : std::nullopt,
        block.correlation);
    if (!(scale > 0 && scale * scale * block.correlation(i, i) * kLeastResidualVariance < 1)) {
      return -std::numeric_limits<double>::infinity();
    }
    block.scale(i) = scale;
    if (law_.inverse) block.diagonal.head(i) += Eigen::Map<const Vector>(phi, i).cwiseAbs2();
    block.diagonal(i) = scale * scale;
    total += log_scale_power(clique.size(), i) * std::log(scale);
    if (is_read_later(block)) copy_member(clique, i, block.correlation, correlation_);
    correlation_(clique.members[i], clique.members[i]) = block.correlation(i, i);
  }
  if (law_.inverse) total -= law_.diagonal_power(clique.size()) * sum_log(block.diagonal);
  return total;
}

// Returns the likelihood's quadratic forms, and the derivatives of all that forward() finds at a
// fixed matrix: those in phi in `gradient`, and those in t in `by_scales_`.
double FactorPosterior::add_likelihood(const Block& block, const Vector& position,
                                       Vector& gradient) {
  const Index size = block.clique->size();
  weights_.head(size) = -law_.diagonal_power(size) * block.diagonal.cwiseInverse();
  double total = 0;
  for (Index i = block.clique->separator, offset = block.offset; i < size; offset += i++) {
    const auto phi = position.segment(offset, i);
    auto slope = gradient.segment(offset, i);
    const auto with_parents = block.scatter.col(i).head(i);
    const double scale = block.scale(i);
    const double residual = scale * block.scatter(i, i) - phi.dot(with_parents);
    multiply_small(block.scatter, phi.data(), i, slope.data());
    slope = scale * with_parents - slope;
    total -= (scale * residual - phi.dot(slope)) / 2;
    if (law_.inverse) slope += 2 * weights_.head(i).cwiseProduct(phi);
    by_scales_(i) = log_scale_power(size, i) / scale - residual + 2 * scale * weights_(i);
    gradients_.col(2 * i + 1).head(i) = phi;
  }
  return total;
}

// Reverse-mode differentiation of forward(); returns the likelihood's quadratic forms. The
// derivative in r_ab is adjoint(a, b) + adjoint(b, a).
double FactorPosterior::backward(const Block& block, const Vector& position, Vector& gradient) {
  const Clique& clique = *block.clique;
  const Index size = clique.size();
  const double total = add_likelihood(block, position, gradient);
  Eigen::Map<Matrix> adjoint(local_adjoint_.data(), size, size);
  const bool has_adjoint = is_read_later(block) || variances_;
  adjoint.setZero();
  if (has_adjoint) gather(adjoint_, clique.members, adjoint);

  for (Index i = size - 1; i >= clique.separator; --i) {
    // The adjoint of this member's column, with what the later members add to it.
    auto by_member = gradients_.col(2 * i).head(i + 1);
    const Index later = 2 * (size - 1 - i);
    for (Index m = 0; m < later; m += 2) {
      across_(m) = gradients_(i, 2 * i + 3 + m);
      across_(m + 1) = gradients_(i, 2 * i + 2 + m);
    }
    loaded_kernels.times(as_panel(gradients_.block(0, 2 * i + 2, i + 1, later)), across_.data(),
                         nullptr, by_member.data());
    if (has_adjoint)
      by_member += adjoint.col(i).head(i + 1) + adjoint.row(i).head(i + 1).transpose();
    const double reciprocal = 1 / block.scale(i);
    const double by_scale =
        by_scales_(i) - reciprocal * by_member.head(i).dot(block.correlation.col(i).head(i));
    const double by_variance = reciprocal * by_member(i);
    if (variances_)
      gradient(scale_place(block, i)) = by_scale - by_variance * block.correlation(i, i);
    // Of phi' R_pa phi, which sets either the variance or t.
    work_(i) = (variances_ ? by_variance : by_scale) * reciprocal / 2;
    by_member.head(i) =
        reciprocal * by_member.head(i) + work_(i) * gradients_.col(2 * i + 1).head(i);
  }
  for (Index i = clique.separator, offset = block.offset; i < size; offset += i++) {
    across_.head(i) = gradients_.col(2 * i).head(i) + work_(i) * gradients_.col(2 * i + 1).head(i);
    double* const slope = gradient.data() + offset;
    loaded_kernels.times(as_panel(block.correlation.topLeftCorner(i, i)), across_.data(), slope,
                         slope);
  }
  const double* first = &gradients_(0, 2 * clique.separator);
  const Panel gradients{first, 2 * gradients_.rows(), clique.separator, size - clique.separator};
  loaded_kernels.add_outer(
      gradients, {first + gradients_.rows(), gradients.stride, gradients.rows, gradients.columns},
      adjoint.data(), size);
  add_separator_adjoint(block, adjoint);
  return total;
}

// With P the separator's inverse, d log|R_S| = tr(P dR) and d P_aa = -(P dR P)_aa.
void FactorPosterior::add_separator_adjoint(const Block& block, MatrixRef adjoint) {
  const Clique& clique = *block.clique;
  const Index shared = clique.separator;
  const Matrix& inverse = block.separator_inverse;
  if (law_.inverse) {
    for (Index a = 0; a < shared; ++a) {
      const double weight = weights_(a) + law_.diagonal_power(shared) / inverse(a, a);
      work_.head(shared) = -weight * inverse.col(a);
      add_outer_small(work_.data(), &inverse(0, a), shared, adjoint);
    }
  }
  const double power = separator_det_power(clique);
  for (Index b = 0; b < shared; ++b) {
    for (Index a = 0; a < shared; ++a) {
      adjoint_(clique.members[a], clique.members[b]) = adjoint(a, b) + power * inverse(a, b);
    }
  }
}

}  // namespace corbayes
