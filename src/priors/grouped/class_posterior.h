// The mean and variance of one class given its correlations, without any normalising constant.
#ifndef CORBAYES_PRIORS_GROUPED_CLASS_POSTERIOR_H_
#define CORBAYES_PRIORS_GROUPED_CLASS_POSTERIOR_H_

#include <algorithm>
#include <vector>

#include "math/logistic_proposal.h"
#include "priors/grouped/grouping.h"

namespace corbayes {

struct ClassSums {
  double count = 0, sum = 0, squares = 0;

  void add(double value) { add({1, value, value * value}); }
  void add(const ClassSums& other) {
    count += other.count;
    sum += other.sum;
    squares += other.squares;
  }
  double average() const { return count > 0 ? sum / count : 0; }
  // The sum of squares that the average's distance from `centre` accounts for.
  double offset_squares(double centre) const {
    return count * (average() - centre) * (average() - centre);
  }
  double deviations() const { return std::max(0.0, squares - sum * average()); }
};

std::vector<ClassSums> class_sums(const Grouping& grouping, const Matrix& correlation);

// The mean integrates out exactly, and the log variance has a fitted proposal. A weight is the
// density of the correlations and the log variance over that of the proposal, so it is close to the
// class's marginal likelihood, and a ratio of weights is a Metropolis-Hastings ratio.
class ClassPosterior {
 public:
  ClassPosterior(const GroupedPrior& prior, const ClassSums& sums);

  double log_weight(double variance) const;
  // Redraws class c of `grouping`, and returns its log weight.
  double draw(Index c, Grouping& grouping, Rng& rng) const;

 private:
  LogisticProposal fit_proposal() const;

  const GroupedPrior& prior_;
  ClassSums sums_;
  LogisticProposal proposal_;
};

}  // namespace corbayes

#endif  // CORBAYES_PRIORS_GROUPED_CLASS_POSTERIOR_H_
