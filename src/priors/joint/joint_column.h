// The update of one variable's partial correlations in all the groups at once.
//
// Common edges and shifts are born and die by reversible jumps (Green 1995). A jump runs along a
// line on which the other parameters keep to their conditional mode, so that they are all but
// integrated out. The parameters then move together by Hamiltonian Monte Carlo.
#ifndef CORBAYES_PRIORS_JOINT_JOINT_COLUMN_H_
#define CORBAYES_PRIORS_JOINT_JOINT_COLUMN_H_

#include <memory>
#include <vector>

#include "math/hamiltonian.h"
#include "priors/joint/column_likelihood.h"
#include "priors/joint/column_parameters.h"
#include "priors/joint/joint_state.h"

namespace corbayes {

using ColumnLikelihoods = std::vector<std::unique_ptr<ColumnLikelihood>>;

class JointColumn final : private CholeskyMetricTarget {
 public:
  // Both must outlive this. There is a likelihood for each group.
  JointColumn(JointState& state, const ColumnLikelihoods& likelihoods);

  // The likelihoods must have started a sweep.
  void update(Index j, Rng& rng, const Phase& phase);
  void visit(Archive& archive) { hamiltonian_.visit(archive, "joint"); }

 private:
  // The likelihood at some values of the parameters. The matrices have a column for each group.
  struct Point {
    Matrix partials, gradient;
    double log_likelihood = 0;
  };

  // Two models, of which the larger has one more parameter than `smaller`.
  struct Jump {
    ColumnParameters& smaller;
    // Its value is zero unless the chain is in the larger model.
    ColumnParameter& added;
    const Slab& slab;
    double log_prior_odds;  // Of the larger model.
    // Any parameter of `smaller` on whose value the slab is centred.
    std::optional<Index> centre = std::nullopt;
  };

  // Along a jump's line, the rest of the log density is about linear x - precision x^2 / 2, for the
  // added value x. `centre` is that of the slab.
  struct Guess {
    double linear, precision, centre, log_odds;

    double linear_about_centre() const { return linear - precision * centre; }
  };

  void read_column(Rng& rng);
  void write_column();
  void evaluate(const ColumnParameters& parameters, const ColumnParameter* added, Point& point);
  static double derivative(const ColumnParameter& parameter, const Point& point);
  static double log_prior(const ColumnParameters& parameters);

  // These are in joint_jumps.cpp.
  void toggle_common(Index i, Rng& rng);
  void toggle_shift(Index i, Index group, Rng& rng);
  void toggle_lack(Index i, Index group, Rng& rng);
  bool toggle(ColumnParameter added, std::optional<Index> place, const Slab& slab,
              double log_prior_odds, Rng& rng);
  bool try_jump(const Jump& jump, Rng& rng);
  Guess guess(const Jump& jump, double precision, const Point& point) const;

  double log_density(const Vector& position, Vector& gradient) override;
  void move_values(Rng& rng, const Phase& phase);

  JointState& state_;
  const ColumnLikelihoods& likelihoods_;
  GroupInformation information_;
  GroupSet all_groups_ = 0;
  Index j_ = 0;
  ColumnParameters parameters_, smaller_;
  Point current_, proposed_;
  Vector slopes_, old_values_;
  Hamiltonian hamiltonian_;
};

}  // namespace corbayes

#endif  // CORBAYES_PRIORS_JOINT_JOINT_COLUMN_H_
