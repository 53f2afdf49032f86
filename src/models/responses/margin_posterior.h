// The joint posterior of the margins of all the scored columns, given the rest of the model, in the
// groups of one owner. The position has their fixed effects, and then each margin's coordinates.
#ifndef CORBAYES_MODELS_RESPONSES_MARGIN_POSTERIOR_H_
#define CORBAYES_MODELS_RESPONSES_MARGIN_POSTERIOR_H_

#include <vector>

#include "math/hamiltonian.h"
#include "models/terms/fixed_effects.h"

namespace corbayes {

class MarginPosterior final : public CholeskyMetricTarget {
 public:
  MarginPosterior(Tables& tables, FixedEffects& fixed, Index owner);

  // The places among the owner's fixed effects of those that the position has.
  const Indices& coefficient_places() const { return places_; }
  // The position of the fixed effects and the margins as they stand.
  Vector position() const;
  // Gives `position` the fixed effects as they stand. The margins must be at its coordinates.
  void refresh(Vector& position);
  // Moves the fixed effects, the margins and their scores.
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
  // The parameters that one margin depends on are its terms and then its coordinates.
  struct Column {
    Index j;
    ScoredMargin* margin;
    Index coordinate_count;
    Index first_coefficient, first_coordinate;  // In the position.
    Index first_parameter;                      // Among those of the group's columns in turn.
  };

  struct Group {
    Index number;
    std::vector<Column> columns{};
    Indices parameter_places{};              // In the position, of those of each column in turn.
    Matrix weights{}, by_score{};            // I - K, and the errors times that.
    Matrix score_gram{}, own_information{};  // In the order of `parameter_places`.
  };

  Index terms() const { return fixed_.design(owner_).terms(); }
  void learn_metric(Group& group, double rate) const;

  Tables& tables_;
  FixedEffects& fixed_;
  Index owner_;
  Indices places_;
  CoefficientPrior prior_;  // Of the fixed effects in the position.
  Index size_;
  std::vector<Group> groups_;
  Vector position_;  // Where the margins and their scores stand.
  Vector by_predictor_;
};

}  // namespace corbayes

#endif  // CORBAYES_MODELS_RESPONSES_MARGIN_POSTERIOR_H_
