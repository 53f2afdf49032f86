// Convergence diagnostics and quantiles of stored draws.
#include <algorithm>
#include <cmath>
#include <iterator>
#include <vector>

#include "convert.h"
#include "math/chain_diagnostics.h"
#include "math/jobs.h"

using namespace corbayes;

// `values` has a row per draw, chain after chain. The result has a column for each of its columns,
// and a row for each member of Diagnostics.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_diagnostics(const Rcpp::NumericMatrix& values, int chains, int threads,
                                    bool ranked = true) {
  in_range(threads, 1, kUnlimited, "threads");
  require_size(values.nrow() % in_range(chains, 1, values.nrow(), "chains") == 0, "values");
  const Index rows = values.nrow();
  const Index columns = values.ncol();
  const double* data = values.begin();
  threads = static_cast<int>(std::clamp<Index>(rows * columns / 50000, 1, threads));
  std::vector<ChainDiagnostics> workspaces(threads, ChainDiagnostics(rows / chains, chains));
  Matrix result(7, columns);
  const Index batch = threads * (1 + 1000000 / rows);
  for (Index first = 0; first < columns; first += batch) {
    Rcpp::checkUserInterrupt();
    run_jobs(threads, [&](int job) {
      for (Index c = first + job; c < std::min(first + batch, columns); c += threads) {
        const Diagnostics found = workspaces[job](data + c * rows, ranked);
        result.col(c) << found.rhat, found.ess_bulk, found.ess_tail, found.mcse, found.sd,
            found.share_tied, found.frozen_chains;
      }
    });
  }
  return to_r(result);
}

// As stats::quantile() on each column's values that are not NaN, with a row for each of `probs`.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_column_quantiles(const Rcpp::NumericMatrix& values,
                                         const std::vector<double>& probs) {
  Matrix result = Matrix::Constant(length(probs), values.ncol(), NA_REAL);
  std::vector<double> column;
  for (Index c = 0; c < result.cols(); ++c) {
    const double* first = values.begin() + c * values.nrow();
    column.clear();
    std::copy_if(first, first + values.nrow(), std::back_inserter(column),
                 [](double value) { return !std::isnan(value); });
    for (Index k = 0; k < length(probs) && !column.empty(); ++k) {
      require_size(probs[k] >= 0 && probs[k] <= 1, "probs");
      const double place = probs[k] * static_cast<double>(length(column) - 1);
      const auto below = column.begin() + static_cast<Index>(place);
      std::nth_element(column.begin(), below, column.end());
      const double share = place - std::floor(place);
      const double above = share > 0 ? *std::min_element(below + 1, column.end()) : *below;
      result(k, c) = above == *below ? above : (1 - share) * *below + share * above;
    }
  }
  return to_r(result);
}
