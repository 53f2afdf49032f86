// What the chain loop asks of a model. A model owns its prior's sampler.
#ifndef CORBAYES_MODELS_SHARED_MODEL_H_
#define CORBAYES_MODELS_SHARED_MODEL_H_

#include <functional>
#include <memory>

#include "priors/matrix_sampler.h"

namespace corbayes {

class Model {
 public:
  virtual ~Model() = default;
  virtual void update(Rng& rng, const Phase& phase) = 0;
  virtual void visit(Archive& archive) = 0;

  // Each group of rows has draws of its own, complete with what it shares.
  virtual Index groups() const { return 1; }
  virtual const CurrentMatrix& matrix(Index group) const = 0;
  // Appends the parameters other than the matrix.
  virtual void record(Index group, Trace& trace) const = 0;
  // The rows less their means, with the latent cells as they stand; for a copula, the normal
  // scores. Empty in a model that has no latent cell.
  virtual Matrix errors(Index /*group*/) const { return {}; }
};

// Makes one chain's model, started at a random point.
using ModelFactory = std::function<std::unique_ptr<Model>(Rng&)>;

}  // namespace corbayes

#endif  // CORBAYES_MODELS_SHARED_MODEL_H_
