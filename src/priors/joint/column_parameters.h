// The free parameters of one variable's partial correlations in all the groups, with the inverse of
// their information matrix.
#ifndef CORBAYES_PRIORS_JOINT_COLUMN_PARAMETERS_H_
#define CORBAYES_PRIORS_JOINT_COLUMN_PARAMETERS_H_

#include <cstdint>
#include <optional>
#include <vector>

#include "priors/adaptive/slab.h"

namespace corbayes {

// Bit g is set if group g is in the set.
using GroupSet = std::uint64_t;

inline GroupSet only_group(Index group) { return GroupSet{1} << group; }

template <typename Use>
void for_each_group(GroupSet groups, Use use) {
  for (; groups != 0; groups &= groups - 1) use(static_cast<Index>(__builtin_ctzll(groups)));
}

// It adds its value to the partial correlation with `variable`, in some `groups`. A common edge has
// all the groups that do not lack it, and a shift has one.
struct ColumnParameter {
  Index variable;
  GroupSet groups;
  bool is_common;
  double value = 0;
  Slab::Component component{};  // Of its slab. Given this, its prior is normal.
};

// Each group's information about its partial correlations.
using GroupInformation = std::vector<const Matrix*>;

class ColumnParameters {
 public:
  // `information` must outlive this.
  explicit ColumnParameters(const GroupInformation& information) : information_(&information) {}

  Index size() const { return length(parameters_); }
  ColumnParameter& operator[](Index k) { return parameters_[k]; }
  const ColumnParameter& operator[](Index k) const { return parameters_[k]; }
  std::optional<Index> find_common(Index variable) const;
  std::optional<Index> find_shift(Index variable, Index group) const;

  void clear() { parameters_.clear(); }
  void copy(const ColumnParameters& other);
  void add(const ColumnParameter& parameter);
  // The last parameter takes the place of parameter k.
  void remove(Index k);
  void set_groups(Index k, GroupSet groups);

  // Of the likelihood, between two parameters.
  double information(const ColumnParameter& a, const ColumnParameter& b) const;
  // If `other` were raised by one, these parameters' mode would fall by the head of `slopes`.
  // Returns the information along that direction, without the prior of `other`.
  double regress(const ColumnParameter& other, Vector& slopes);

 private:
  void reserve(Index count);

  const GroupInformation* information_;
  std::vector<ColumnParameter> parameters_;
  Matrix inverse_;  // Its leading block is that of the likelihood's information plus the priors'.
  Vector cross_, left_, right_;
};

}  // namespace corbayes

#endif  // CORBAYES_PRIORS_JOINT_COLUMN_PARAMETERS_H_
