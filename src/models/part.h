// The parts of a model. Terms sum to the linear predictor; responses tie the observed columns to
// latent normal ones; and a scale divides the errors before their scatter is formed. Each part
// updates itself given the others, and leaves the tables' predictor and errors up to date.
#ifndef CORBAYES_MODELS_PART_H_
#define CORBAYES_MODELS_PART_H_

#include <functional>
#include <memory>
#include <vector>

#include "models/matrices/parameter_expansion.h"
#include "models/tables.h"
#include "models/terms/design.h"

namespace corbayes {

// Where much is latent, an iteration has several cycles through the parts.
struct Cycle {
  int number, count;
  Phase phase;

  bool is_last() const { return number + 1 == count; }
};

class Part {
 public:
  explicit Part(Tables& tables) : tables_(tables) {}
  virtual ~Part() = default;

  virtual void update(const Cycle& cycle, Rng& rng) = 0;
  // The work of an iteration of so many `cycles`, in the units of MatrixSampler::cost().
  virtual double cost(int cycles) const = 0;
  virtual void record(Index /*group*/, Trace& /*trace*/) const {}
  virtual void visit(Archive& /*archive*/) {}

  // Parameter expansion multiplies each latent column by a factor, and runs only if every part
  // can follow. Such a part lists its parameters, and then multiplies those of an owner.
  virtual bool can_rescale() const { return false; }
  virtual void add_anchors(Index /*owner*/, std::vector<Anchor>& /*anchors*/) const {}
  virtual void rescale(Index /*owner*/, const Vector& /*factors*/) {}
  // A response gives the limits of the errors in those of its columns that may be overrelaxed.
  virtual void bound_errors(Index /*group*/, BoundedErrors& /*bounded*/) {}

 protected:
  Tables& tables_;
};

class Term : public Part {
 public:
  using Part::Part;

  // Adds the term to column j of a group's predictor.
  virtual void add_to(Index group, Index j, VectorRef predictor) const = 0;
  // Updates the parameters of its coefficients' prior. All terms do so before any update().
  virtual void update_prior(const Phase& /*phase*/, Rng& /*rng*/) {}
  // The terms' own moves need independent rows. One that ties the rows must move those before it.
  virtual bool updates_earlier_terms() const { return false; }
  // Its design in a group, for the part that draws missing covariates. Null if it has none.
  virtual Design* covariates(Index /*group*/) { return nullptr; }
  // A term with a matrix of its own has its own draws too.
  virtual const CurrentMatrix* matrix() const { return nullptr; }
  virtual void record_with_matrix(Trace& /*trace*/) const {}
};

class Response : public Part {
 public:
  using Part::Part;

  // The sum over its columns of the cycles that each needs, to leave the correlations about as
  // free as one cycle does on complete data.
  virtual int column_cycles() const = 0;
};

// A scale holds the matrices of the errors, and points the tables to them.
class Scale : public Part {
 public:
  using Part::Part;

  // Forms the scatters of the scaled errors, and updates the matrices given those.
  virtual void update_matrices(const Phase& phase, Rng& rng) = 0;
  // The matrices that are recorded: one for each group of rows, or for each regime.
  virtual Index matrix_count() const { return tables_.size(); }
  virtual const CurrentMatrix& matrix(Index number) const { return tables_.matrices->of(number); }
};

// Each makes one chain's part, started at a random point.
using TermFactory = std::function<std::unique_ptr<Term>(Tables&, Rng&)>;
using ScaleFactory = std::function<std::unique_ptr<Scale>(Tables&, Rng&)>;

}  // namespace corbayes

#endif  // CORBAYES_MODELS_PART_H_
