// The ratio of the G-Wishart prior's normalising integrals, with an edge over without it.
#ifndef CORBAYES_PRIORS_WISHART_CONSTANT_RATIO_H_
#define CORBAYES_PRIORS_WISHART_CONSTANT_RATIO_H_

#include "priors/wishart/collapsed_edge.h"

namespace corbayes {

class ConstantRatio {
 public:
  // The law must outlive this.
  explicit ConstantRatio(const WishartLaw& law);

  bool is_diagonal() const { return diagonal_; }

  // The ratio as it would be if the `common_count` common neighbours of j and k were complete and
  // separated them (Mohammadi, Massam and Letac 2023).
  double closed_form(Graph& graph, Index j, Index k, Index common_count) {
    if (diagonal_) return by_count_(common_count) - half_log_scale_(j) - half_log_scale_(k);
    graph.common_neighbours(j, k, common_);
    return general_.log_ratio(j, k, common_, false);
  }

  // The second stage of a move that toggles edge (j, k) and has been accepted under closed_form():
  // an exchange step (Murray, Ghahramani and MacKay 2006), after which the target is exact.
  bool confirm_toggle(Graph& graph, Index j, Index k, Rng& rng);

 private:
  const WishartLaw& law_;
  bool diagonal_;
  Vector by_count_, half_log_scale_;
  IntegralRatio general_;
  Indices common_;
};

}  // namespace corbayes

#endif  // CORBAYES_PRIORS_WISHART_CONSTANT_RATIO_H_
