// The convergence diagnostics of Vehtari et al. (2021), as the posterior package defines them, at a
// cost that allows every parameter to be screened.
#ifndef CORBAYES_MATH_CHAIN_DIAGNOSTICS_H_
#define CORBAYES_MATH_CHAIN_DIAGNOSTICS_H_

#include <cstdint>
#include <utility>
#include <vector>

#include "math/linalg.h"

namespace corbayes {

// NaN where a figure is undefined, as for a constant.
struct Diagnostics {
  double rhat, ess_bulk, ess_tail;
  double mcse, sd;
  double share_tied;     // Of the draws that equal the median.
  double frozen_chains;  // That hold one value other than zero throughout.
};

class ChainDiagnostics {
 public:
  ChainDiagnostics(Index draws, Index chains);

  // `values` has the chains one after another. Unless `ranked`, the figures that need ranks are
  // left out.
  Diagnostics operator()(const double* values, bool ranked);

 private:
  using Ranked = std::pair<double, Index>;  // A value, and its place in `halves_` or -1.

  void sort(double least, double most);
  double quantile(double probability) const;
  void set_normal_scores(const std::vector<Ranked>& sorted);
  void fold();
  double rhat();
  double effective_size();
  void find_more_autocovariances();
  double mean_autocovariance(Index lag);

  Index draws_, chains_;
  Matrix halves_;         // A column for each half of each chain; an odd middle draw is left out.
  Vector normal_scores_;  // By twice the rank, as ties have a mean rank.
  std::vector<Ranked> sorted_, spare_;
  std::vector<double> early_autocovariances_;
  Vector autocovariances_;  // All of them, once a slowly mixing series has needed many.
};

}  // namespace corbayes

#endif  // CORBAYES_MATH_CHAIN_DIAGNOSTICS_H_
