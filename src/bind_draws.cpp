// Dense matrices, predictive noise and scores, derived from a fit's stored draws.
#include <string>

#include "convert.h"

using namespace corbayes;

namespace {

// `sd` multiplies any scales that the stored matrix has.
Matrix derive(const std::string& family, MatrixReader& reader, ConstVectorRef sd) {
  if (family == "pac") return reader.pac();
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

// Edges, and PACs where those are what is stored, are read with no dense matrix.
bool is_stored(const std::string& family, const PackedView& view) {
  return family == "edge" || (family == "pac" && view.encoding == Encoding::kPac);
}

// Calls `use(draw, reader)` at each draw.
template <typename Use>
void for_each_draw(const PackedView& view, Use use) {
  MatrixReader reader(view);
  for (Index draw = 0; draw < view.draws; ++draw) {
    if (draw % 16 == 0) Rcpp::checkUserInterrupt();
    reader.next();
    use(draw, reader);
  }
}

}  // namespace

// The means over `groups` equal runs of draws, one column each. `sd` has one column per draw.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_matrix_means(const Rcpp::List& matrices, const std::string& family, SEXP sd,
                                     int groups) {
  const PackedView view = as_packed_view(matrices);
  const Matrix sds = as_matrix(sd);
  const Index run = view.draws / groups;
  const bool edges = family == "edge";
  Matrix sums = Matrix::Zero(view.order * view.order, groups);
  for_each_draw(view, [&](Index draw, MatrixReader& reader) {
    Eigen::Map<Matrix> sum(sums.col(draw / run).data(), view.order, view.order);
    if (!is_stored(family, view)) {
      sum += derive(family, reader, sds.col(draw));
      return;
    }
    reader.for_each_stored(
        [&](Index i, Index j, double value) { sum(j, i) = sum(i, j) += edges ? 1 : value; });
  });
  return to_r(sums / static_cast<double>(run));
}

// A row per draw, and a column for each of `cells`, which index an upper triangle as R does.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_matrix_draws(const Rcpp::List& matrices, const std::string& family, SEXP sd,
                                     const std::vector<int>& cells) {
  const PackedView view = as_packed_view(matrices);
  const Matrix sds = as_matrix(sd);
  const bool edges = family == "edge";
  Rcpp::NumericMatrix result(static_cast<int>(view.draws), static_cast<int>(cells.size()));
  Eigen::Map<Matrix> out(result.begin(), view.draws, length(cells));
  for_each_draw(view, [&](Index draw, MatrixReader& reader) {
    if (!is_stored(family, view)) {
      const Matrix matrix = derive(family, reader, sds.col(draw));
      for (Index c = 0; c < out.cols(); ++c) out(draw, c) = matrix(cells[c] - 1);
      return;
    }
    for (Index c = 0; c < out.cols(); ++c) {
      const auto value = reader.stored((cells[c] - 1) % view.order, (cells[c] - 1) / view.order);
      if (value) out(draw, c) = edges ? 1 : *value;
    }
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
