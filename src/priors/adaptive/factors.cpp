#include "priors/adaptive/factors.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <string>
#include <utility>

#include "math/special.h"

namespace corbayes {
namespace {

// A variable without any scatter has no correlations.
Matrix sample_correlation(Matrix sum) {
  scale_symmetric((sum.diagonal().array().sqrt() + 1e-150).inverse(), sum);
  sum.diagonal().setOnes();
  return sum;
}

// An upper triangular U whose U'U is the positive semi-definite `sum`, to rounding error.
Matrix semidefinite_root(const Matrix& sum) {
  const Vector sd = sum.diagonal().cwiseSqrt();
  for (const double jitter : {1e-13, 1e-10, 1e-7}) {
    Matrix root = sample_correlation(sum);
    root.diagonal().setConstant(1 + jitter);
    if (factor_upper(root)) return root * sd.asDiagonal();
  }
  throw SingularMatrix();
}

// The leading eigenvalue of `a`, by power iteration from a random `vector`, which ends as its own.
double leading_eigenvalue(const Matrix& a, Vector& vector, Rng& rng) {
  rng.fill_normal(vector);
  double value = 0;
  for (int step = 0; step < 30; ++step) {
    vector = product(a, vector);
    value = vector.norm();
    vector /= value;
  }
  return value;
}

}  // namespace

FactorLikelihood::FactorLikelihood(const Matrix& residual_precision, const Scatter& scatter,
                                   bool standardised)
    : scatter_(scatter), standardised_(standardised), residual_covariance_(residual_precision) {
  invert_or_throw(residual_covariance_);
  if (standardised) quadratic_ = residual_precision.cwiseProduct(scatter.sum);
}

// With W = K^-1 B and M = I - B'W, the precision has the determinant |K| |M| and the inverse
// K^-1 + W M^-1 W'. Standardised rows are first multiplied by the roots of that inverse's diagonal.
double FactorLikelihood::operator()(const Matrix& cross_precision) const {
  const Matrix regression = product(residual_covariance_, cross_precision);
  Matrix factor_covariance = -crossprod(cross_precision, regression);
  factor_covariance.diagonal().array() += 1;
  const double log_det = invert_positive_definite(factor_covariance);
  if (std::isnan(log_det)) return -std::numeric_limits<double>::infinity();
  const auto given = [&](const Matrix& scaled) {
    return (scatter_.n * log_det + product(scatter_.sum, scaled).cwiseProduct(scaled).sum()) / 2;
  };
  if (!standardised_) return given(cross_precision);
  const Vector variances =
      residual_covariance_.diagonal() +
      product(regression, factor_covariance).cwiseProduct(regression).rowwise().sum();
  const Vector sd = variances.cwiseSqrt();
  return given(sd.asDiagonal() * cross_precision) + scatter_.n * sum_log(sd) -
         product(quadratic_, sd).col(0).dot(sd) / 2;
}

struct Factors::Point {
  Point(const Matrix& precision, Index count, const Scatter& scatter, bool standardised)
      : roots(precision.diagonal().head(scatter.sum.rows()).cwiseSqrt()),
        likelihood(precision.topLeftCorner(roots.size(), roots.size()), scatter, standardised),
        partials((-roots.cwiseInverse()).asDiagonal() *
                 precision.block(0, roots.size(), roots.size(), count)),
        log_likelihood(likelihood(cross_precision(partials))) {}

  Matrix cross_precision(const Matrix& values) const { return (-roots).asDiagonal() * values; }

  // A Metropolis-Hastings step, where `log_ratio` has all but the likelihood.
  bool move_to(Matrix proposed, double log_ratio, Rng& rng) {
    const double found = likelihood(cross_precision(proposed));
    if (!(found - log_likelihood + log_ratio + rng.exponential() > 0)) return false;
    partials = std::move(proposed);
    log_likelihood = found;
    return true;
  }

  Vector roots;  // T
  FactorLikelihood likelihood;
  Matrix partials;
  double log_likelihood;
};

// With v a component's vector, b = v sqrt(1 - 1 / eigenvalue) gives the variables that much
// variance along v. The eigenvalues are first lowered by a random share of what noise would add to
// them, which disperses the chains.
void Factors::start(const Scatter& scatter, Matrix& precision, Rng& rng) {
  const Index order = scatter.sum.rows();
  const double ratio = static_cast<double>(order) / (scatter.n + 1);
  const double noise = (ratio + 2 * std::sqrt(ratio)) * (0.5 + rng.uniform());
  Matrix rest = sample_correlation(scatter.sum);
  Matrix vectors(order, count());
  Vector vector(order);
  for (Index h = 0; h < count(); ++h) {
    const double value = leading_eigenvalue(rest, vector, rng);
    if (!vector.allFinite()) rng.fill_normal(vector);
    for (Index g = 0; g < h; ++g) vector -= vectors.col(g).dot(vector) * vectors.col(g);
    vector.normalize();
    vectors.col(h) = vector;
    rest -= value * vector * vector.transpose();
    const double size = std::sqrt(1 - 1 / std::clamp(value - noise, 1.05, 1e4));
    precision.col(order + h).head(order) =
        size * vector.cwiseProduct(precision.diagonal().head(order).cwiseSqrt());
    precision.row(order + h) = precision.col(order + h).eval();
    slabs_[h].set_scale(size / std::sqrt(static_cast<double>(order)));
  }
}

void Factors::update(const Scatter& scatter, bool standardised, Matrix& precision, Rng& rng) {
  Point point(precision, count(), scatter, standardised);
  renew(rng.below(count()), point, rng);
  for (Index h = 0; h < count(); ++h) stretch(h, point, rng);
  // A slab changes slowly beside its factor, so two of them in each update are enough.
  for (Index turn = 0; turn < std::min<Index>(2, count()); ++turn) {
    const Index h = rng.below(count());
    slabs_[h].walk_parameters(point.partials.col(h), rng);
    if (count() > 1) rotate(h, (h + 1 + rng.below(count() - 1)) % count(), point.partials, rng);
  }

  const Index order = scatter.sum.rows();
  precision.topRightCorner(order, count()) = point.cross_precision(point.partials);
  precision.bottomLeftCorner(count(), order) = precision.topRightCorner(order, count()).transpose();
}

// Proposes a factor from its prior, so the likelihood alone judges it. That replaces weak ones.
void Factors::renew(Index h, Point& point, Rng& rng) {
  Slab slab = slabs_[h];
  slab.draw_parameters(rng);
  Matrix proposed = point.partials;
  for (Index j = 0; j < proposed.rows(); ++j) proposed(j, h) = slab.draw_value(rng);
  if (point.move_to(proposed, 0, rng)) slabs_[h] = slab;
}

// Multiplies a factor's partial correlations and their slab's scale together, as the two would
// otherwise hold each other in a funnel. The slab is a scale family, so the change in its density
// cancels the Jacobian.
void Factors::stretch(Index h, Point& point, Rng& rng) {
  const double multiplier = std::exp(std::pow(0.03, rng.uniform()) * rng.normal());
  Matrix proposed = point.partials;
  proposed.col(h) *= multiplier;
  Slab slab = slabs_[h];
  slab.set_scale(slab.scale() * multiplier);
  if (point.move_to(proposed, slab.log_scale_prior() - slabs_[h].log_scale_prior(), rng))
    slabs_[h] = slab;
}

// A rotation of two factors leaves B B' as it was, so only their slabs judge it.
void Factors::rotate(Index first, Index second, Matrix& partials, Rng& rng) const {
  const double angle = std::pow(0.05, rng.uniform()) * rng.normal();
  const Vector one = std::cos(angle) * partials.col(first) - std::sin(angle) * partials.col(second);
  const Vector two = std::sin(angle) * partials.col(first) + std::cos(angle) * partials.col(second);
  const double log_ratio = slabs_[first].log_density(one) + slabs_[second].log_density(two) -
                           slabs_[first].log_density(partials.col(first)) -
                           slabs_[second].log_density(partials.col(second));
  if (!(log_ratio + rng.exponential() > 0)) return;
  partials.col(first) = one;
  partials.col(second) = two;
}

void Factors::visit(Archive& archive) {
  for (Index h = 0; h < count(); ++h)
    archive.within("factor_" + std::to_string(h + 1) + "_", [&] { slabs_[h].visit(archive); });
}

// The likelihood's term exp(tr(B'S B) / 2) is the integral over F of exp(-tr(F'F) / 2 - tr(F'U B)),
// where U'U = S. So the rows of U stand in for the data, whatever their number, and their scores
// are F = Z - U B for standard normal Z.
Scatter with_factor_scores(const Scatter& scatter, const Matrix& cross_precision, Rng& rng) {
  const Index variables = scatter.sum.rows();
  const Index count = cross_precision.cols();
  Scatter joint{Matrix(variables + count, variables + count), scatter.n};
  joint.sum.topLeftCorner(variables, variables) = scatter.sum;
  const Matrix root = semidefinite_root(scatter.sum);
  Matrix scores(variables, count);
  rng.fill_normal(Eigen::Map<Vector>(scores.data(), scores.size()));
  scores -= product(root, cross_precision);
  const Matrix cross = crossprod(root, scores);
  joint.sum.block(0, variables, variables, count) = cross;
  joint.sum.block(variables, 0, count, variables) = cross.transpose();
  joint.sum.block(variables, variables, count, count) = crossprod(scores, scores);
  return joint;
}

}  // namespace corbayes
