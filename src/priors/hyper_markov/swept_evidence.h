// The approximate marginal likelihood of a complete set under the CIW law, for many rows.
//
// It takes the first round of the search in set_evidence.cpp, from one diagonal F for all the sets.
// With M = S + F on the q members, d the diagonal of its inverse and m the Wishart's degrees of
// freedom, that leaves the log
//
//   constant(q) - ((n + m) log|M| + m sum log d_a + n sum log(1 - F_a d_a)) / 2.
//
// An edge's score then follows from the regressions on its common neighbours, which the sweep
// operator keeps up as they change. That costs O(q), where four new inverses would cost O(q^3).
#ifndef CORBAYES_PRIORS_HYPER_MARKOV_SWEPT_EVIDENCE_H_
#define CORBAYES_PRIORS_HYPER_MARKOV_SWEPT_EVIDENCE_H_

#include "graph/collapsed_walk.h"
#include "priors/hyper_markov/clique_law.h"
#include "priors/matrix_sampler.h"

namespace corbayes {

class SweptEvidence final : public EdgeScore {
 public:
  // `constants` has those of set_evidence.cpp, by the size of the set.
  SweptEvidence(const CliqueLaw& law, const Scatter& scatter, Vector constants, Vector ridge);

  double of_set(const Indices& members);
  void restart() override;
  double of_edge(std::uint64_t common, Index j, Index k, bool present) override;

 private:
  void move_to(std::uint64_t members);
  void sweep(Index k);

  CliqueLaw law_;
  double n_;
  Vector constants_, ridge_;
  Matrix sum_;    // M, with zeros below it to fill whole vectors.
  Matrix swept_;  // M, swept on the `members_`.
  std::uint64_t members_ = 0;
  Vector block_, column_, multiples_;
};

}  // namespace corbayes

#endif  // CORBAYES_PRIORS_HYPER_MARKOV_SWEPT_EVIDENCE_H_
