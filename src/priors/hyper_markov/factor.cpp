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

double extend_correlation(const Clique& clique, Index member, const double* phi, Matrix& local,
                          Matrix& whole) {
  double* column = &local(0, member);
  multiply_small(local, phi, member, column);
  double explained = 0;
  for (Index a = 0; a < member; ++a) explained += phi[a] * column[a];
  const double scale = std::sqrt(1 + explained);
  const double reciprocal = 1 / scale;
  const Index vertex = clique.members[member];
  for (Index a = 0; a < member; ++a) {
    column[a] *= reciprocal;
    local(member, a) = column[a];
    whole(vertex, clique.members[a]) = whole(clique.members[a], vertex) = column[a];
  }
  column[member] = 1;
  return scale;
}

// Column i of the inverse Cholesky factor of a clique is (-phi, t) of member i.
Vector factor_from_correlation(const Cliques& cliques, const Matrix& correlation) {
  Vector factor(edge_count(cliques));
  Index offset = 0;
  for (const Clique& clique : cliques) {
    Matrix root(clique.size(), clique.size());
    gather(correlation, clique.members, root);
    if (!factor_upper(root)) throw SingularMatrix();
    invert_upper(root);
    for (Index i = clique.separator; i < clique.size(); offset += i++) {
      factor.segment(offset, i) = -root.col(i).head(i);
    }
  }
  return factor;
}

double matrices_from_factor(const Cliques& cliques, const Vector& factor, Matrix& correlation,
                            Matrix& precision) {
  precision.setZero(correlation.rows(), correlation.rows());
  Vector weights(correlation.rows());
  double log_det = 0;
  const double* phi = factor.data();
  for (const Clique& clique : cliques) {
    Matrix local = start_clique(clique, correlation);
    for (Index i = clique.separator; i < clique.size(); phi += i++) {
      weights.head(i) = -Eigen::Map<const Vector>(phi, i);
      weights(i) = extend_correlation(clique, i, phi, local, correlation);
      add_regression(clique, weights.head(i + 1), precision);
      log_det += 2 * std::log(weights(i));
    }
  }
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
