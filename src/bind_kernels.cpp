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

// Each table has a row for each of kMostLanes assets or more, and `laws` has the columns alpha,
// beta and factor. The candidates are the first laws, on the first asset, with its values as both
// of the coefficients.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_garch_kernels(SEXP shocks, SEXP held, SEXP values, SEXP laws, SEXP precision,
                             double df) {
  const Matrix of_shocks = as_table(shocks, "shocks");
  const Index assets = of_shocks.rows();
  const Index count = of_shocks.cols();
  require_size(assets % kMostLanes == 0, "shocks");
  const Matrix of_held = as_matrix(held, assets, count, "held");
  const Matrix of_values = as_matrix(values, assets, count, "values");
  const Matrix table = as_matrix(laws, assets, 3, "laws");
  const Matrix square = as_square(precision, assets, "precision");
  const Vector constants = 1 - table.col(0).array() - table.col(1).array();
  const GarchLaws law{constants.data(), &table(0, 0), &table(0, 1), &table(0, 2)};
  const GarchDays days{assets, count, of_shocks.data(), of_held.data(), of_values.data()};
  Matrix variances(assets, count + 1);
  Matrix scaled(assets, count);
  Matrix products(assets, count);
  Vector work(assets);
  const GarchPaths paths{variances.data(), scaled.data(), products.data(), work.data()};
  const Kernels& kernels = select_kernels();

  Vector log_variances(assets);
  kernels.garch_forward(days, law, paths, log_variances.data());
  kernels.multiply_padded(as_panel(square), scaled.data(), count, products.data());
  Vector squares(count);
  Matrix derivatives(assets, 3);
  kernels.garch_backward(
      days, law, paths, {df, df + static_cast<double>(assets)},
      {squares.data(), &derivatives(0, 0), &derivatives(0, 1), &derivatives(0, 2)});
  Matrix first(count, 3);
  first << of_shocks.row(0).transpose(), of_held.row(0).transpose(), of_values.row(0).transpose();
  GarchSums sums{};
  kernels.garch_candidates({count, &first(0, 0), &first(0, 1), &first(0, 2), &first(0, 2)}, law,
                           sums);
  Matrix candidates(kMostLanes, 3);
  for (Index k = 0; k < kMostLanes; ++k)
    candidates.row(k) << sums.log_variances[k], sums.squares[k], sums.cross[k];
  return Rcpp::List::create(
      Rcpp::Named("variances") = to_r(variances),
      Rcpp::Named("log_variances") = to_r(log_variances), Rcpp::Named("squares") = to_r(squares),
      Rcpp::Named("derivatives") = to_r(derivatives), Rcpp::Named("candidates") = to_r(candidates));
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
