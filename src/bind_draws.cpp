// Dense matrices, predictive noise and scores, derived from a fit's stored draws.
#include <algorithm>
#include <cmath>
#include <string>

#include "convert.h"
#include "math/jobs.h"
#include "math/kernels.h"
#include "priors/derived_matrices.h"

using namespace corbayes;

namespace {

// Families that are zero wherever nothing is stored are read with no dense matrix.
class SparseFamily {
 public:
  SparseFamily(const std::string& family, const PackedView& view)
      : edges_(family == "edge"),
        partial_(family == "pcor" && view.encoding == Encoding::kPrecision),
        pacs_(family == "pac" && view.encoding == Encoding::kPac) {}

  explicit operator bool() const { return edges_ || partial_ || pacs_; }

  double value(const MatrixReader& reader, Index i, Index j, double stored) const {
    if (i == j) return 1;
    if (edges_) return edge_indicator(stored);
    if (pacs_) return stored;
    return -stored / std::sqrt(reader.stored(i, i).value_or(0)) /
           std::sqrt(reader.stored(j, j).value_or(0));
  }

  // Fills in a zeroed `out`, where `slots` has the place in it of each cell, or -1.
  void gather(const MatrixReader& reader, const Indices& slots, VectorRef out) const {
    reader.for_each_stored([&](Index i, Index j, double stored) {
      const Index slot = slots[i + j * reader.order()];
      if (slot >= 0) out(slot) = value(reader, i, j, stored);
    });
  }

 private:
  bool edges_, partial_, pacs_;
};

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

// The mean over the draws. `sd` has one column per draw.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_matrix_mean(const Rcpp::List& matrices, const std::string& family,
                                    SEXP sd) {
  const PackedView view = as_packed_view(matrices);
  const Matrix sds = as_matrix(sd, view.order, view.draws, "sd");
  const SparseFamily sparse(family, view);
  Matrix sum = Matrix::Zero(view.order, view.order);
  for_each_draw(view, [&](Index draw, MatrixReader& reader) {
    if (!sparse) {
      sum += derive(family, reader, sds.col(draw));
      return;
    }
    reader.for_each_stored([&](Index i, Index j, double value) {
      sum(j, i) = sum(i, j) += sparse.value(reader, i, j, value);
    });
  });
  return to_r(sum / static_cast<double>(view.draws));
}

// A row per draw, and a column for each of `places`, which index an upper triangle as R does.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_matrix_draws(const Rcpp::List& matrices, const std::string& family, SEXP sd,
                                     SEXP places, int threads = 1) {
  const PackedView view = as_packed_view(matrices);
  const Matrix sds = as_matrix(sd, view.order, view.draws, "sd");
  const Indices cells = as_indices(places, 1, view.order * view.order, "places");
  in_range(threads, 1, kUnlimited, "threads");
  const SparseFamily sparse(family, view);
  Indices slots(view.order * view.order, -1);
  for (Index c = 0; c < length(cells); ++c) slots[cells[c] - 1] = c;
  Rcpp::NumericMatrix result(
      Rcpp::no_init(static_cast<int>(view.draws), static_cast<int>(cells.size())));
  Eigen::Map<Matrix> out(result.begin(), view.draws, length(cells));
  // A run of draws is gathered by column, and then written to the rows of `out` in one go.
  const Index run = std::clamp<Index>(Index{200000} / (view.order * view.order), 8, 1024);
  threads = static_cast<int>(std::clamp<Index>((view.draws + run - 1) / run, 1, threads));
  std::vector<MatrixReader> readers(threads, MatrixReader(view));
  for (Index first = 0; first < view.draws; first += run * threads) {
    Rcpp::checkUserInterrupt();
    run_jobs(threads, [&](int job) {
      MatrixReader& reader = readers[job];
      const Index start = first + job * run;
      if (start >= view.draws) return;
      for (Index skip = run * (first == 0 ? job : threads - 1); skip > 0; --skip) reader.next();
      Matrix part = Matrix::Zero(out.cols(), std::min(run, view.draws - start));
      for (Index draw = 0; draw < part.cols(); ++draw) {
        reader.next();
        if (sparse) {
          sparse.gather(reader, slots, part.col(draw));
        } else {
          const Matrix matrix = derive(family, reader, sds.col(start + draw));
          for (Index c = 0; c < part.rows(); ++c) part(c, draw) = matrix(cells[c] - 1);
        }
      }
      for (Index c = 0; sparse && c < part.rows(); ++c) {
        if (slots[cells[c] - 1] != c) part.row(c) = part.row(slots[cells[c] - 1]);
      }
      out.middleRows(start, part.cols()) = part.transpose();
    });
  }
  return result;
}

// The mean of K X K over the draws of the inverse covariance K, for symmetric X.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_mean_sandwich(const Rcpp::List& matrices, SEXP sd, SEXP middle) {
  const PackedView view = as_packed_view(matrices);
  const Matrix sds = as_matrix(sd, view.order, view.draws, "sd");
  const Matrix x = as_square(middle, view.order, "middle");
  const Kernels& kernels = select_kernels();
  Matrix sum = Matrix::Zero(view.order, view.order);
  Matrix half = sum;
  Matrix whole = sum;
  for_each_draw(view, [&](Index draw, MatrixReader& reader) {
    const Matrix precision = derive("inverse_cov", reader, sds.col(draw));
    kernels.multiply(as_panel(x), precision.data(), view.order, half.data());
    half.transposeInPlace();
    kernels.multiply(as_panel(half), precision.data(), view.order, whole.data());
    sum += whole;
  });
  return to_r(sum / static_cast<double>(view.draws));
}

// For each of `draws` (rising numbers), `rows` normal vectors with that draw's correlation
// matrix. The result fills an array of dimension (draws, rows, variables).
// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_correlated_normals(const Rcpp::List& matrices, SEXP draws, int rows,
                                           int seed) {
  const PackedView view = as_packed_view(matrices);
  const Indices chosen = as_chosen_draws(draws, view.draws);
  in_range(rows, 1, kUnlimited, "rows");
  const Index count = length(chosen);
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

// From another stream than cpp_correlated_normals() has for the same seed.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_standard_normals(int rows, int columns, int seed) {
  in_range(std::min(rows, columns), 0, kUnlimited, "rows");
  Rcpp::NumericMatrix result(rows, columns);
  Rng(static_cast<std::uint32_t>(seed), ~0U)
      .fill_normal(Eigen::Map<Vector>(result.begin(), result.size()));
  return result;
}

// [[Rcpp::export(rng = false)]]
std::vector<double> cpp_chi_squares(const std::vector<double>& df, int seed) {
  Rng rng(static_cast<std::uint32_t>(seed), ~0U);
  std::vector<double> result = df;
  for (double& value : result) {
    if (!(value > 0) || std::isinf(value)) throw std::invalid_argument("`df` is out of range");
    value = rng.chi_squared(value);
  }
  return result;
}

// The mean distance over all ordered pairs of the columns of `points`, each with itself included.
// [[Rcpp::export(rng = false)]]
double cpp_mean_distance(SEXP points) {
  const Matrix x = as_matrix(points);
  require_size(x.cols() > 0, "points");
  double total = 0;
  for (Index a = 1; a < x.cols(); ++a) {
    for (Index b = 0; b < a; ++b) total += (x.col(a) - x.col(b)).norm();
  }
  return 2 * total / static_cast<double>(x.cols() * x.cols());
}
