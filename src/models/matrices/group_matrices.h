// The matrices of rows in groups. Rows without groups are one group.
#ifndef CORBAYES_MODELS_MATRICES_GROUP_MATRICES_H_
#define CORBAYES_MODELS_MATRICES_GROUP_MATRICES_H_

#include <functional>
#include <memory>
#include <vector>

#include "priors/matrix_sampler.h"

namespace corbayes {

using Scatters = std::vector<Scatter>;

class GroupMatrices {
 public:
  virtual ~GroupMatrices() = default;
  virtual void update(const Scatters& scatters, Rng& rng, const Phase& phase) = 0;
  virtual const CurrentMatrix& of(Index group) const = 0;
  // The sampler behind a group's matrix: its own, or one for all.
  virtual MatrixSampler& sampler(Index group) = 0;
  virtual void visit(Archive& archive) = 0;

  // Calls use(sampler, first, end) on each sampler, with the range of the groups that it serves.
  template <typename Use>
  void for_each_sampler(Index groups, Use use) {
    for (Index first = 0, end = 1; first < groups; first = end++) {
      while (end < groups && &sampler(end) == &sampler(first)) ++end;
      use(sampler(first), first, end);
    }
  }

  double cost(Index groups) {
    double total = 0;
    for_each_sampler(groups, [&](MatrixSampler& own, Index, Index) { total += own.cost(); });
    return total;
  }
};

using MatricesFactory = std::function<std::unique_ptr<GroupMatrices>(const Scatters&, Rng&)>;

// A matrix for each group, under its own prior.
MatricesFactory separate_matrices(const std::vector<PriorFactory>& priors);
// One matrix, whose scatter is the sum of the groups'.
MatricesFactory shared_matrix(const PriorFactory& prior);

}  // namespace corbayes

#endif  // CORBAYES_MODELS_MATRICES_GROUP_MATRICES_H_
