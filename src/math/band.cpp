#include "math/band.h"

#include <cmath>

namespace corbayes {

void rescale_band(const Matrix& a, const Vector& factors, Index bandwidth, Matrix& out) {
  if (out.size() != a.size()) out.setZero(a.rows(), a.cols());
  for_band_columns(a.rows(), bandwidth, [&](Index j, Index first, Index count) {
    out.col(j).segment(first, count) =
        factors(j) * a.col(j).segment(first, count).cwiseProduct(factors.segment(first, count));
  });
}

Vector band_product(const Matrix& a, ConstVectorRef x, Index bandwidth) {
  Vector result(x.size());
  for_band_columns(a.rows(), bandwidth, [&](Index j, Index first, Index count) {
    result(j) = a.col(j).segment(first, count).dot(x.segment(first, count));
  });
  return result;
}

void BandCholesky::factor(const Matrix& a, double weight, const Vector& diagonal, Index bandwidth) {
  bandwidth_ = bandwidth;
  if (bandwidth >= a.rows() - 1) {
    root_ = weight * a;
    root_.diagonal() += diagonal;
    if (!factor_upper(root_)) throw SingularMatrix();
    return;
  }
  root_.resize(a.rows(), a.cols());
  for_band_columns(a.rows(), bandwidth, [&](Index j, Index first, Index /*count*/) {
    for (Index i = first; i <= j; ++i) {
      double entry = weight * a(i, j);
      for (Index k = first; k < i; ++k) entry -= root_(k, i) * root_(k, j);
      root_(i, j) = i < j ? entry / root_(i, i) : std::sqrt(entry + diagonal(j));
    }
    if (!(root_(j, j) > 0)) throw SingularMatrix();
  });
}

void BandCholesky::solve(VectorRef x) const {
  for (Index j = x.size() - 1; j >= 0; --j) {
    const Index count = std::min(j, bandwidth_);
    x(j) /= root_(j, j);
    x.segment(j - count, count) -= x(j) * root_.col(j).segment(j - count, count);
  }
}

void BandCholesky::solve_transposed(VectorRef x) const {
  for (Index j = 0; j < x.size(); ++j) {
    const Index count = std::min(j, bandwidth_);
    x(j) -= root_.col(j).segment(j - count, count).dot(x.segment(j - count, count));
    x(j) /= root_(j, j);
  }
}

void BandCholesky::draw_normal(Vector& linear, Rng& rng) const {
  solve_transposed(linear);
  for (Index j = 0; j < linear.size(); ++j) linear(j) += rng.normal();
  solve(linear);
}

}  // namespace corbayes
