// Rows with latent cells, for a sampler that redraws its precision matrix a column at a time.
//
// Latent values and a matrix that are drawn in turn pin each other, and the chain is a slow random
// walk. If each draw is overrelaxed instead (Adler 1981), it keeps its direction for several turns.
// The two must then alternate for each variable: whole sweeps would reflect each entry of the
// matrix twice, and each product of two variables too, which undoes the reflection.
#ifndef CORBAYES_PRIORS_LATENT_ROWS_H_
#define CORBAYES_PRIORS_LATENT_ROWS_H_

#include "math/random.h"

namespace corbayes {

class LatentRows {
 public:
  virtual ~LatentRows() = default;
  // Overrelaxes the latent cells of variable j given the rest of their rows, and changes their
  // scatter to match. Returns the correlation that the next draw of column j should have with its
  // present value.
  virtual double overrelax(Index j, const Matrix& precision, Rng& rng) = 0;
};

}  // namespace corbayes

#endif  // CORBAYES_PRIORS_LATENT_ROWS_H_
