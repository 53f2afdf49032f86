// The vector kernels by themselves, for the tests that hold them to the plain formulas.
#include "convert.h"
#include "math/kernels.h"
#include "math/normal_series.h"

using namespace corbayes;

// Of `a` with the vector `x`, and with the square matrix `b` and its upper triangle.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_kernel_products(SEXP a, SEXP b, SEXP x) {
  const Matrix square = as_square(b, "b");
  const Matrix left = as_matrix(a);
  require_size(left.cols() == square.rows(), "a");
  const Vector vector = as_vector(x, square.rows(), "x");
  const Matrix upper = square.triangularView<Eigen::Upper>();
  const Kernels& kernels = select_kernels();

  Matrix multiplied(left.rows(), left.cols());
  kernels.multiply(as_panel(left), square.data(), square.cols(), multiplied.data());
  Matrix outer = left;
  kernels.add_outer(as_panel(left), as_panel(square), outer.data(), outer.rows());
  Vector times = left.col(0);
  kernels.times(as_panel(left), vector.data(), times.data(), times.data());
  Vector times_upper = vector;
  kernels.times_upper(as_panel(upper), times_upper.data(), times_upper.data());
  Vector dots_upper(vector.size());
  kernels.dots(as_panel(upper), vector.data(), true, dots_upper.data());
  Matrix gram = square;
  kernels.gram(left.data(), left.rows(), left.cols(), gram.data());
  return Rcpp::List::create(to_r(multiplied), to_r(outer), to_r(times), to_r(times_upper),
                            to_r(dots_upper), to_r(gram));
}

// The log mass of standard normals between their limits, and a draw of each.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_truncated_mass(SEXP lower, SEXP upper, int seed) {
  const Vector from = as_vector(lower);
  const Vector to = as_vector(upper, from.size(), "upper");
  const Vector centres = Vector::Zero(from.size());
  Vector draws(from.size());
  const double log_mass = select_kernels().log_truncated_mass(
      normal_series(), {centres.data(), 1, from.data(), to.data()}, from.size(),
      (to - from).array().isFinite().any(), Rng(static_cast<std::uint32_t>(seed), 0).bits(),
      draws.data());
  return Rcpp::List::create(Rcpp::Named("log_mass") = log_mass, Rcpp::Named("draws") = to_r(draws));
}
