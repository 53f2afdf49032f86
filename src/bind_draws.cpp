// Dense matrices, predictive noise and scores, derived from a fit's stored draws.
#include <string>

#include "convert.h"

using namespace corbayes;

namespace {

// `sd` multiplies any scales that the stored matrix has.
Matrix derive(const std::string& family, MatrixReader& reader, ConstVectorRef sd) {
  if (family == "edge") return reader.edges();
  if (family == "cor") return to_correlation(reader.covariance());
  if (family == "cov") return sd.asDiagonal() * reader.covariance() * sd.asDiagonal();
  if (family == "pcor") {
    Matrix result = -to_correlation(reader.precision());
    result.diagonal().setOnes();
    return result;
  }
  Vector factors;
  if (family == "inverse_cor") {
    factors = reader.covariance().diagonal().cwiseSqrt();
  } else if (family == "inverse_cov") {
    factors = sd.cwiseInverse();
  } else {
    Rcpp::stop("unknown matrix family '" + family + "'");
  }
  return factors.asDiagonal() * reader.precision() * factors.asDiagonal();
}

// Calls `use(draw, matrix)` for each draw. `sd` has one column per draw.
template <typename Use>
void for_each_matrix(const PackedView& view, const std::string& family, SEXP sd, Use use) {
  const Matrix sds = as_matrix(sd);
  MatrixReader reader(view);
  for (Index draw = 0; draw < view.draws; ++draw) {
    if (draw % 16 == 0) Rcpp::checkUserInterrupt();
    reader.next();
    use(draw, derive(family, reader, sds.col(draw)));
  }
}

}  // namespace

// The means over `groups` equal runs of draws, one column each.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_matrix_means(const Rcpp::List& matrices, const std::string& family, SEXP sd,
                                     int groups) {
  const PackedView view = as_packed_view(matrices);
  const Index run = view.draws / groups;
  Matrix sums = Matrix::Zero(view.order * view.order, groups);
  for_each_matrix(view, family, sd, [&](Index draw, const Matrix& matrix) {
    sums.col(draw / run) += Eigen::Map<const Vector>(matrix.data(), matrix.size());
  });
  return to_r(sums / static_cast<double>(run));
}

// A row per draw, and a column for each of `cells`, which index a matrix as R does.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_matrix_draws(const Rcpp::List& matrices, const std::string& family, SEXP sd,
                                     const Rcpp::IntegerVector& cells) {
  const PackedView view = as_packed_view(matrices);
  Rcpp::NumericMatrix result(static_cast<int>(view.draws), static_cast<int>(cells.size()));
  const std::vector<int> wanted(cells.begin(), cells.end());
  Eigen::Map<Matrix> out(result.begin(), view.draws, length(wanted));
  for_each_matrix(view, family, sd, [&](Index draw, const Matrix& matrix) {
    for (Index c = 0; c < out.cols(); ++c) out(draw, c) = matrix(wanted[c] - 1);
  });
  return result;
}

// For each of `chosen` (rising draw numbers), `rows` normal vectors with that draw's correlation
// matrix. The result fills an array of dimension (chosen, rows, variables).
// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_correlated_normals(const Rcpp::List& matrices,
                                           const Rcpp::IntegerVector& chosen, int rows, int seed) {
  const PackedView view = as_packed_view(matrices);
  const Index count = chosen.size();
  Rcpp::NumericVector result(count * rows * view.order);
  Eigen::Map<Matrix> out(result.begin(), count * rows, view.order);
  MatrixReader reader(view);
  Rng rng(static_cast<std::uint32_t>(seed), 0);
  Matrix noise(rows, view.order);
  int current = 0;
  for (Index c = 0; c < count; ++c) {
    Rcpp::checkUserInterrupt();
    for (; current < chosen[c]; ++current) reader.next();
    Matrix root = to_correlation(reader.covariance());
    if (!factor_upper(root)) throw SingularMatrix();
    rng.fill_normal(Eigen::Map<Vector>(noise.data(), noise.size()));
    const Matrix correlated = product(noise, root);
    for (Index row = 0; row < rows; ++row) out.row(c + row * count) = correlated.row(row);
  }
  return result;
}

// The mean distance over all ordered pairs of the columns of `points`, each with itself included.
// [[Rcpp::export(rng = false)]]
double cpp_mean_distance(SEXP points) {
  const Matrix x = as_matrix(points);
  double total = 0;
  for (Index a = 1; a < x.cols(); ++a) {
    for (Index b = 0; b < a; ++b) total += (x.col(a) - x.col(b)).norm();
  }
  return 2 * total / static_cast<double>(x.cols() * x.cols());
}
