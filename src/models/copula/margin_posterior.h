// The joint posterior of all the margins of a Gaussian copula, given its correlation matrix, in one
// or more groups of rows that have the same coefficients. The position has those, and then each
// margin's coordinates.
#ifndef CORBAYES_MODELS_COPULA_MARGIN_POSTERIOR_H_
#define CORBAYES_MODELS_COPULA_MARGIN_POSTERIOR_H_

#include <vector>

#include "math/hamiltonian.h"
#include "models/copula/copula_rows.h"

namespace corbayes {

class MarginPosterior final : public CholeskyMetricTarget {
 public:
  // The coefficients have the first group's prior.
  explicit MarginPosterior(const std::vector<CopulaData>& groups);

  Index groups() const { return length(parts_); }
  CopulaRows& rows(Index group) { return parts_[group].rows; }
  const CopulaRows& rows(Index group) const { return parts_[group].rows; }
  const CoefficientPrior& prior() const { return prior_; }
  Index coefficient_count() const { return prior_.size(); }

  // Of these coefficients, and the margins as they stand.
  Vector to_position(const Vector& coefficients) const;
  void move_to(const Vector& position);
  // For when the margins' parameters have been set by other means.
  void forget_position() { position_.resize(0); }
  // Moves the parts of the metric that depend on the margins by `rate` towards their values here.
  void learn_metric(const Vector& position, double rate);
  // Conditions on each group's precision.
  void prepare(const std::vector<const Matrix*>& precisions);
  double log_density(const Vector& position, Vector& gradient) override;
  void visit(Archive& archive);

 private:
  struct Part {
    CopulaRows rows;
    // Margin j depends on the entries slots[starts[j]], ... of the position: its terms, and then
    // its coordinates, which begin at own[j].
    Indices starts{0}, slots{}, own{};
    Matrix weights{}, pull{};                // I - K, and Z times that.
    Matrix score_gram{}, own_information{};  // By margin and slot, not by place in the position.

    Index width(Index j) const { return starts[j + 1] - starts[j] - rows.terms(j); }
  };

  bool borrows(Index group, Index j) const {
    return group > 0 && rows(group).margins[j]->parameters_locate();
  }
  static void learn_metric(Part& part, double rate);

  std::vector<Part> parts_;
  CoefficientPrior prior_;
  Index size_;
  Vector position_;  // Where the margins and their scores stand.
  Vector by_predictor_;
};

}  // namespace corbayes

#endif  // CORBAYES_MODELS_COPULA_MARGIN_POSTERIOR_H_
