// The vector kernels by themselves, for the tests that hold them to the plain formulas.
#include "convert.h"
#include "math/kernels.h"
#include "math/normal_series.h"
#include "priors/hyper_markov/lkj_posterior.h"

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

// The functions of each entry of `x`, as many normal variates, and the mirror images of `x` as
// draws of a standard normal above -1.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_elementwise_kernels(SEXP x, int seed) {
  const Vector values = as_vector(x);
  const Index n = values.size();
  const Kernels& kernels = select_kernels();
  Rng rng(static_cast<std::uint32_t>(seed), 0);
  Matrix found(n, 5);
  kernels.exponentials(values.data(), 1, n, found.col(0).data());
  kernels.logarithms(values.data(), n, found.col(1).data());
  kernels.inverse_roots(values.data(), n, found.col(2).data());
  kernels.normal_quantiles(normal_series(), values.data(), n, found.col(3).data());
  kernels.normal_variates(rng.bits(), n, found.col(4).data());
  Vector images = Vector::Zero(padded(n));
  const Vector centres = images;
  const Vector lower = images.array() - 1;
  const Vector upper = images.array() + R_PosInf;
  images.head(n) = values;
  kernels.reflect_truncated({centres.data(), 1, lower.data(), upper.data()}, images.size(),
                            rng.bits(), images.data());
  images.conservativeResize(n);
  const auto column = [&](Index k) { return to_r(Vector(found.col(k))); };
  return Rcpp::List::create(Rcpp::Named("exp") = column(0), Rcpp::Named("log") = column(1),
                            Rcpp::Named("inverse_root") = column(2),
                            Rcpp::Named("qnorm") = column(3), Rcpp::Named("normal") = column(4),
                            Rcpp::Named("image") = to_r(images));
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_sweep_pivots(SEXP a, int count, bool is_whole) {
  const Matrix square = as_square(a, "a");
  const Index order = square.rows();
  in_range(count, 0, order, "count");
  Matrix swept = Matrix::Zero(padded(order), order + 1);
  swept.topLeftCorner(order, order) = square;
  Vector pivots(order);
  if (!select_kernels().sweep_pivots({swept.data(), swept.rows(), order}, count, is_whole,
                                     pivots.data()))
    throw SingularMatrix();
  return to_r(Matrix(swept.topLeftCorner(order, order)));
}

// The upper triangle of `metric` is the metric's root, and its lower one has the directions.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_triangle_kernels(SEXP scatter, SEXP powers, SEXP metric, SEXP position) {
  const Matrix sum = as_square(scatter, "scatter");
  const Index order = sum.rows();
  const Matrix both = as_square(metric, order, "metric");
  const Vector at = as_vector(position, order * (order - 1) / 2, "position");
  LkjPosterior posterior(select_kernels());
  posterior.prepare(sum, as_vector(powers, order, "powers"), both.triangularView<Eigen::Upper>(),
                    both.transpose());
  Vector gradient = Vector::Zero(at.size());
  const double log_density = posterior.log_density(at, gradient);
  Vector rooted = at;
  Vector transposed = at;
  posterior.apply_root(false, rooted);
  posterior.apply_root(true, transposed);
  return Rcpp::List::create(
      Rcpp::Named("log_density") = log_density, Rcpp::Named("gradient") = to_r(gradient),
      Rcpp::Named("rooted") = to_r(rooted), Rcpp::Named("transposed") = to_r(transposed));
}
