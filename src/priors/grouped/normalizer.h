// Model (1) of the paper divides by Z, the probability under a grouping that R is positive
// definite. A move that is reversible without that factor is corrected by a second stage, which
// passes a change from one grouping to another with odds Z(from) / Z(to).
#ifndef CORBAYES_PRIORS_GROUPED_NORMALIZER_H_
#define CORBAYES_PRIORS_GROUPED_NORMALIZER_H_

#include <stdexcept>

#include "priors/grouped/grouping.h"
#include "state/archive.h"

namespace corbayes {

enum class Normalization { kShadow, kImportance, kExact };

class InfeasibleNormalizer : public std::runtime_error {
 public:
  InfeasibleNormalizer()
      : std::runtime_error(
            "matrices drawn from the prior are too seldom positive definite for the normalising "
            "constant to be found; use `normalizer = \"shadow\"`, or a smaller `variance`") {}
};

class Normalizer {
 public:
  Normalizer(Normalization kind, Index order);
  Normalization kind() const { return kind_; }

  // Replaces `current` by `proposed` if the second stage passes, and says whether it did.
  bool adopt(Grouping& current, const Grouping& proposed, Rng& rng);
  // The same for a change of one label.
  bool relabel(Grouping& current, Index item, Index label, Rng& rng);
  // Throws if the chain has yet to reach a grouping whose constant can be estimated.
  void require_estimate() const;
  void visit(Archive& archive);

 private:
  bool passes_by_counts(const Grouping& from, const Grouping& to, Rng& rng);
  bool exchange(const Grouping& from, const Grouping& to, Rng& rng);
  double definite_count(const Grouping& grouping);
  void tabulate(const Grouping& grouping);
  // Whether the matrix of the tabulated law with standard normal `noise(pair)` is positive
  // definite.
  template <typename Noise>
  bool is_definite(Noise noise);

  Normalization kind_;
  Matrix noise_;  // A column for each importance draw.
  Vector mean_, sd_;
  Vector counted_mean_, counted_sd_;  // The law last adopted, with its count.
  double counted_ = 0;
  double proposals_ = 0, unestimated_ = 0;  // The latter had no definite importance draw.
  double starting_moves_ = 0;
  Matrix root_;
};

}  // namespace corbayes

#endif  // CORBAYES_PRIORS_GROUPED_NORMALIZER_H_
