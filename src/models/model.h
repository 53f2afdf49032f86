// What the chain loop asks of a model.
#ifndef CORBAYES_MODELS_MODEL_H_
#define CORBAYES_MODELS_MODEL_H_

#include <functional>
#include <memory>

#include "priors/matrix_sampler.h"

namespace corbayes {

class Model {
 public:
  virtual ~Model() = default;
  virtual void update(Rng& rng, const Phase& phase) = 0;
  virtual void visit(Archive& archive) = 0;
  // The work of one update as the model now stands, in the units of MatrixSampler::cost().
  virtual double cost() const = 0;

  // Draws are stored apart for each matrix: those of the groups of rows, and then those of the
  // terms that have one. A group's draws are complete with what it shares.
  virtual Index matrix_count() const { return 1; }
  virtual const CurrentMatrix& matrix(Index number) const = 0;
  // Appends the other parameters that go with that matrix.
  virtual void record(Index number, Trace& trace) const = 0;
  // Appends the errors of a group's rows, with their latent cells as they stand.
  virtual void record_errors(Index /*number*/, Trace& /*trace*/) const {}
};

// Makes one chain's model, started at a random point.
using ModelFactory = std::function<std::unique_ptr<Model>(Rng&)>;

}  // namespace corbayes

#endif  // CORBAYES_MODELS_MODEL_H_
