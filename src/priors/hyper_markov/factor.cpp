#include "priors/hyper_markov/factor.h"

#include <cmath>

namespace corbayes {
namespace {

Index edge_count(const Cliques& cliques) {
  Index count = 0;
  for (const Clique& clique : cliques) count += new_edge_count(clique);
  return count;
}

// The clique's matrix with only its separator filled in.
Matrix start_clique(const Clique& clique, const Matrix& whole) {
  Matrix local = Matrix::Identity(clique.size(), clique.size());
  gather(whole, clique.members, local.topLeftCorner(clique.separator, clique.separator));
  return local;
}

// Restores the standard deviations d of an inverse Wishart given R_S (Lemma 1 (iv)) and extends
// that matrix by regressions, under which phi_a is N(0, d_a^2).
void draw_ciw_clique(const CliqueLaw& law, const Clique& clique, double* phi, Matrix& whole,
                     Rng& rng) {
  const Index shared = clique.separator;
  Matrix local = start_clique(clique, whole);
  Matrix inverse = local.topLeftCorner(shared, shared);
  invert_or_throw(inverse);
  Vector sd(clique.size());
  for (Index a = 0; a < shared; ++a) {
    sd(a) = std::sqrt(inverse(a, a) / rng.chi_squared(law.wishart_df(shared)));
  }
  for (Index i = shared; i < clique.size(); phi += i++) {
    for (Index a = 0; a < i; ++a) phi[a] = sd(a) * rng.normal();
    const double scale = extend_correlation(clique, i, phi, local, whole);
    sd(i) = scale / std::sqrt(rng.chi_squared(law.wishart_df(i + 1)));
  }
}

// Given R_pa = U'U, phi has density proportional to t^-delta: U phi is a standard normal vector
// over an independent chi variate.
void draw_cw_clique(const CliqueLaw& law, const Clique& clique, double* phi, Matrix& whole,
                    Rng& rng) {
  Matrix local = start_clique(clique, whole);
  Matrix root = local;
  if (!factor_upper(root)) throw SingularMatrix();
  for (Index i = clique.separator; i < clique.size(); phi += i++) {
    auto whitened = root.col(i).head(i);
    rng.fill_normal(whitened);
    whitened /= std::sqrt(rng.chi_squared(law.delta - static_cast<double>(i)));
    Eigen::Map<Vector> part(phi, i);
    part = whitened;
    solve_upper(root.topLeftCorner(i, i), part);
    root.col(i) /= extend_correlation(clique, i, phi, local, whole);
  }
}

}  // namespace

double extend_covariance(Index member, const double* phi, std::optional<double> scale,
                         Matrix& local) {
  auto column = local.col(member).head(member);
  multiply_small(local, phi, member, column.data());
  const double total = 1 + Eigen::Map<const Vector>(phi, member).dot(column);
  const double own = scale ? *scale : std::sqrt(total);
  const double reciprocal = 1 / own;
  column *= reciprocal;
  for (Index a = 0; a < member; ++a) local(member, a) = column(a);
  local(member, member) = scale ? total * reciprocal * reciprocal : 1;
  return own;
}

void copy_member(const Clique& clique, Index member, const Matrix& local, Matrix& whole) {
  const Index vertex = clique.members[member];
  for (Index a = 0; a <= member; ++a)
    whole(vertex, clique.members[a]) = whole(clique.members[a], vertex) = local(a, member);
}

double extend_correlation(const Clique& clique, Index member, const double* phi, Matrix& local,
                          Matrix& whole) {
  const double scale = extend_covariance(member, phi, std::nullopt, local);
  copy_member(clique, member, local, whole);
  return scale;
}

Vector factor_from_correlation(const Cliques& cliques, const Matrix& correlation) {
  return factor_from_covariance(cliques, correlation, Vector::Ones(correlation.rows()))
      .head(edge_count(cliques));
}

// Column i of the inverse Cholesky factor of a clique is (-phi, t) of member i.
Vector factor_from_covariance(const Cliques& cliques, const Matrix& correlation, const Vector& sd) {
  const Index edges = edge_count(cliques);
  const Vector inverse_sd = sd.cwiseInverse();
  Vector factor(edges + sd.size());
  Index offset = 0;
  for (const Clique& clique : cliques) {
    Matrix root(clique.size(), clique.size());
    gather(correlation, clique.members, root);
    if (!factor_upper(root)) throw SingularMatrix();
    invert_upper(root);
    for (Index i = clique.separator; i < clique.size(); offset += i++) {
      for (Index a = 0; a < i; ++a)
        factor(offset + a) = -root(a, i) * inverse_sd(clique.members[a]);
      factor(edges + clique.members[i]) = root(i, i) * inverse_sd(clique.members[i]);
    }
  }
  return factor;
}

Vector standardise_factor(const Cliques& cliques, Vector& factor, Matrix& correlation) {
  const Index edges = edge_count(cliques);
  Vector sd(correlation.rows());
  double* phi = factor.data();
  for (const Clique& clique : cliques) {
    Matrix local = start_clique(clique, correlation);
    for (Index i = clique.separator; i < clique.size(); phi += i++) {
      for (Index a = 0; a < i; ++a) phi[a] *= sd(clique.members[a]);
      sd(clique.members[i]) = extend_correlation(clique, i, phi, local, correlation) /
                              factor(edges + clique.members[i]);
    }
  }
  factor.conservativeResize(edges);
  return sd;
}

double matrices_from_factor(const Cliques& cliques, const Vector& factor, Matrix& correlation,
                            Matrix& precision) {
  precision.setZero(correlation.rows(), correlation.rows());
  Vector weights(correlation.rows());
  Vector scales(correlation.rows());
  const double* phi = factor.data();
  for (const Clique& clique : cliques) {
    Matrix local = start_clique(clique, correlation);
    for (Index i = clique.separator; i < clique.size(); phi += i++) {
      weights.head(i) = -Eigen::Map<const Vector>(phi, i);
      weights(i) = extend_correlation(clique, i, phi, local, correlation);
      add_regression(clique, weights.head(i + 1), precision);
      scales(clique.members[i]) = weights(i);
    }
  }
  const double log_det = 2 * sum_log(scales);
  if (!std::isfinite(log_det)) throw SingularMatrix();
  return log_det;
}

// Given its parents, a vertex is independent of all earlier ones, so its regression gives its
// correlation with each of them.
Matrix completed_correlation(const Cliques& cliques, const Vector& factor, Index order) {
  Matrix whole = Matrix::Identity(order, order);
  Indices earlier;
  const double* phi = factor.data();
  for (const Clique& clique : cliques) {
    Matrix local = start_clique(clique, whole);
    for (Index i = clique.separator; i < clique.size(); phi += i++) {
      const Index vertex = clique.members[i];
      const double scale = extend_correlation(clique, i, phi, local, whole);
      for (const Index other : earlier) {
        double sum = 0;
        for (Index a = 0; a < i; ++a) sum += phi[a] * whole(clique.members[a], other);
        whole(vertex, other) = whole(other, vertex) = sum / scale;
      }
      earlier.push_back(vertex);
    }
  }
  return whole;
}

Vector draw_factor(const CliqueLaw& law, const Cliques& cliques, Index order, Rng& rng) {
  Vector factor(edge_count(cliques));
  Matrix whole = Matrix::Identity(order, order);
  double* phi = factor.data();
  for (const Clique& clique : cliques) {
    (law.inverse ? draw_ciw_clique : draw_cw_clique)(law, clique, phi, whole, rng);
    phi += new_edge_count(clique);
  }
  return factor;
}

}  // namespace corbayes
