// Rows in groups, each normal about a regression mean.
#ifndef CORBAYES_MODELS_SHARED_GROUP_ROWS_H_
#define CORBAYES_MODELS_SHARED_GROUP_ROWS_H_

#include <vector>

#include "models/shared/group_matrices.h"
#include "models/shared/regression.h"

namespace corbayes {

struct GroupRows {
  RowRegression regression;
  Matrix y;        // The data, with NaN where missing.
  double n;        // The number of units, which complete data may stand for with fewer rows.
  Matrix table;    // The normal rows, with their latent cells as they stand.
  Vector weights;  // Of each row's precision, or none.

  Matrix errors() const { return table - regression.mean(); }
};

class RowsInGroups {
 public:
  // If `common`, the groups have the same coefficients, with the first one's prior.
  RowsInGroups(std::vector<GroupRows> groups, bool common);

  int threads = 1;  // That may share the work on a table.

  Index size() const { return length(groups_); }
  GroupRows& operator[](Index group) { return groups_[group]; }
  const GroupRows& operator[](Index group) const { return groups_[group]; }
  // The group that holds this one's coefficients and cutpoints.
  Index owner(Index group) const { return common_ ? 0 : group; }
  Index owners() const { return common_ ? 1 : size(); }

  // Of the weighted errors.
  const Scatters& scatters();
  void update_coefficients(const GroupMatrices& matrices, Rng& rng);
  void visit(Archive& archive);

 private:
  std::vector<GroupRows> groups_;
  bool common_;
  Scatters scatters_;
  std::vector<Matrix> part_errors_, part_sums_;
  BandCholesky root_;
};

}  // namespace corbayes

#endif  // CORBAYES_MODELS_SHARED_GROUP_ROWS_H_
