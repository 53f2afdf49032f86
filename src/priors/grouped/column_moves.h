// Moves of the correlations given the classes' means and variances. Some change a label with them,
// which is how an item enters or leaves the zero group, or a class too narrow to be left otherwise.
#ifndef CORBAYES_PRIORS_GROUPED_COLUMN_MOVES_H_
#define CORBAYES_PRIORS_GROUPED_COLUMN_MOVES_H_

#include "priors/grouped/correlation_column.h"
#include "priors/grouped/normalizer.h"

namespace corbayes {

class ColumnMoves {
 public:
  // The grouping and the normaliser must outlive this.
  ColumnMoves(const Kernels& kernels, Grouping& grouping, Normalizer& normalizer);

  void sweep(Matrix& correlation, const Scatter& scatter, Rng& rng);

 private:
  void update_entry(Index i, Rng& rng);
  void update_along(const Matrix& correlation, Index k, Rng& rng);
  void jump_pair(Index i, Rng& rng);
  void jump_variable(const Scatter& scatter, Rng& rng);
  double column_log_weight(Index label, const Scatter& scatter, Vector& values, Rng* rng) const;
  Index other_label(Index item, Rng& rng) const;

  Grouping& grouping_;
  Normalizer& normalizer_;
  CorrelationColumn column_;
  Vector direction_;
};

}  // namespace corbayes

#endif  // CORBAYES_PRIORS_GROUPED_COLUMN_MOVES_H_
