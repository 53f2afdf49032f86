// Convergence diagnostics of stored draws.
#include <algorithm>
#include <vector>

#include "chain/threads.h"
#include "convert.h"
#include "math/chain_diagnostics.h"

using namespace corbayes;

// `values` has a row per draw, chain after chain. The result has a column for each of its columns,
// and a row for each member of Diagnostics.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_diagnostics(const Rcpp::NumericMatrix& values, int chains, int threads) {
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
        const Diagnostics found = workspaces[job](data + c * rows);
        result.col(c) << found.rhat, found.ess_bulk, found.ess_tail, found.mcse, found.sd,
            found.share_tied, found.frozen_chains;
      }
    });
  }
  return to_r(result);
}
