// Normal rows about a regression mean, of which the data reveal only part: the cells that are not
// missing, or the signs.
#ifndef CORBAYES_MODELS_LATENT_GAUSSIAN_H_
#define CORBAYES_MODELS_LATENT_GAUSSIAN_H_

#include "models/model.h"
#include "models/regression.h"

namespace corbayes {

// What the data reveal. Implementations are immutable, and shared among chains.
class Observation {
 public:
  virtual ~Observation() = default;
  // A random table that agrees with the data.
  virtual Matrix start(const Matrix& mean, Rng& rng) const = 0;
  // A transition of the table, given the law of its rows.
  virtual void update(const Matrix& mean, const Matrix& precision, Matrix& table,
                      Rng& rng) const = 0;
  // The cycles in one iteration, more where less is revealed and successive cycles are more alike.
  virtual int cycles() const = 0;
};

// The cells of `y` that are not NaN.
std::shared_ptr<const Observation> observed_cells(const Matrix& y);

// `n` is the number of units, which a complete table may stand for with fewer rows.
ModelFactory latent_gaussian_model(const PriorFactory& prior, const Kernels& kernels,
                                   const RowRegression& regression, double n,
                                   const std::shared_ptr<const Observation>& observation);

}  // namespace corbayes

#endif  // CORBAYES_MODELS_LATENT_GAUSSIAN_H_
