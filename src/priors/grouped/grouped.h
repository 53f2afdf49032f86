// The common, grouped-correlation and grouped-variable priors (Liechty, Liechty and Mueller 2004).
#ifndef CORBAYES_PRIORS_GROUPED_GROUPED_H_
#define CORBAYES_PRIORS_GROUPED_GROUPED_H_

#include <memory>

#include "priors/grouped/column_moves.h"
#include "priors/hyper_markov/factor_posterior.h"

namespace corbayes {

class GroupedSampler final : public MatrixSampler, private MovableCorrelation {
 public:
  // Starts at the sample correlations, with random labels outside the zero group.
  GroupedSampler(const Kernels& kernels, std::shared_ptr<const GroupedPrior> prior,
                 Normalization normalization, const Scatter& scatter, Rng& rng);

  void update(const Scatter& scatter, Rng& rng, const Phase& phase) override;
  const Matrix& precision() const override { return precision_; }
  double cost() const override;
  double log_det_precision() const override { return log_det_precision_; }
  MovableCorrelation* movable() override { return prior_->has_zeros() ? nullptr : this; }
  void record(Trace& trace) const override;
  void visit(Archive& archive) override;

  const Grouping& grouping() const { return grouping_; }
  const Matrix& correlation() const { return correlation_; }
  void restart(const Grouping& grouping, const Matrix& correlation);

 private:
  double log_density(const Matrix& correlation) const override;
  void move_to(const Matrix& correlation, const Matrix& precision,
               double log_det_precision) override;
  void update_grouping(Normalizer& normalizer, Rng& rng);
  void move_whole(const Scatter& scatter, Rng& rng, const Phase& phase);
  double log_prior(const Matrix& correlation, Matrix& adjoint) const;
  void move_class(Index c, const Scatter& scatter, Rng& rng);

  std::shared_ptr<const GroupedPrior> prior_;
  Grouping grouping_;
  Normalizer normalizer_;
  ColumnMoves columns_;
  Cliques blocks_;
  FactorPosterior whole_;
  Hamiltonian hamiltonian_{1.8, 6};
  Matrix correlation_, precision_;
  double log_det_precision_ = 0;
};

PriorFactory grouped_prior(const Kernels& kernels, const GroupedPrior& prior,
                           Normalization normalization);

}  // namespace corbayes

#endif  // CORBAYES_PRIORS_GROUPED_GROUPED_H_
