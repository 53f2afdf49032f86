// What the data reveal of tables of normal rows.
#ifndef CORBAYES_MODELS_SHARED_OBSERVATION_H_
#define CORBAYES_MODELS_SHARED_OBSERVATION_H_

#include <functional>
#include <memory>
#include <vector>

#include "models/shared/group_rows.h"
#include "models/shared/parameter_expansion.h"

namespace corbayes {

class Observation {
 public:
  virtual ~Observation() = default;
  // A transition of the tables and of any parameters of its own, given the law of the rows.
  virtual void update(RowsInGroups& groups, const GroupMatrices& matrices, Rng& rng) = 0;
  // A transition of the matrices and the tables together, with some latent values integrated out.
  virtual void move_matrices(RowsInGroups& /*groups*/, GroupMatrices& /*matrices*/, Rng& /*rng*/) {}
  // The cycles in one iteration, more where less is revealed and successive cycles are more alike.
  virtual int cycles() const = 0;

  // For parameters on the scale of the table, such as cutpoints. They belong to a group's owner.
  virtual void add_anchors(Index /*owner*/, std::vector<Anchor>& /*anchors*/) const {}
  virtual void stretch(Index /*owner*/, const Vector& /*factors*/) {}
  virtual void record(Index /*owner*/, Trace& /*trace*/) const {}
  virtual void visit(Archive& /*archive*/) {}
};

// Makes one chain's observation, and gives each group a random table that agrees with its data.
using ObservationFactory = std::function<std::unique_ptr<Observation>(RowsInGroups&, Rng&)>;

// Sets `centre` to the regression of column j of `residual` on its others, whose coefficients it
// leaves in `weights`, and returns the standard deviation about that.
inline double regress_on_others(const Kernels& kernels, Index j, const Matrix& residual,
                                const Matrix& precision, Vector& weights, Vector& centre) {
  const double variance = 1 / precision(j, j);
  weights = precision.col(j) * -variance;
  weights(j) = 0;
  if (!(variance > 0 && weights.allFinite())) throw SingularMatrix();
  centre.resize(residual.rows());
  kernels.multiply(as_panel(residual), weights.data(), 1, centre.data());
  return std::sqrt(variance);
}

}  // namespace corbayes

#endif  // CORBAYES_MODELS_SHARED_OBSERVATION_H_
