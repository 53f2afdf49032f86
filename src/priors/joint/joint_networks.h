// The sampler of the prior of joint_state.h.
#ifndef CORBAYES_PRIORS_JOINT_JOINT_NETWORKS_H_
#define CORBAYES_PRIORS_JOINT_JOINT_NETWORKS_H_

#include <memory>
#include <vector>

#include "priors/joint/joint_column.h"
#include "priors/joint_sampler.h"

namespace corbayes {

class JointNetworks final : public JointSampler {
 public:
  // If the rows are `standardised`, each precision is that of a correlation matrix.
  JointNetworks(std::shared_ptr<const JointPrior> prior, bool standardised);
  JointNetworks(const JointNetworks&) = delete;
  JointNetworks& operator=(const JointNetworks&) = delete;

  void update(const std::vector<Scatter>& scatters, Rng& rng, const Phase& phase) override;
  double cost() const override;
  void visit(Archive& archive) override;
  const Matrix& precision(Index group) const override { return precisions_[group]; }
  double log_det_precision(Index group) const override;
  std::optional<ScaleLaw> scale_law(Index group) const override;
  void rescale(Index group, const Vector& factors) override;
  void record(Index group, Trace& trace) const override;

  // One transition that keeps the prior of the partial correlations. Only state() is then valid.
  void update_from_prior(Rng& rng, const Phase& phase);
  const JointState& state() const { return state_; }

 private:
  void start(const std::vector<Scatter>& scatters, Rng& rng);
  void read_structure();
  void choose_common_value(Index j, Index k, Rng& rng);
  void update_hyperparameters(Rng& rng, const Phase& phase);
  void find_precision(Index group);

  std::shared_ptr<const JointPrior> prior_;
  bool standardised_;
  JointState state_;
  ColumnLikelihoods likelihoods_;
  JointColumn column_;
  double has_started_ = 0;
  double difference_probability_ = 0;
  std::vector<Matrix> precisions_;
};

// Replaces the state by an independent draw from the prior, by rejection. False, with the state as
// it was, if many proposals fail or the graph prior has no independent draws.
bool draw_joint_prior(JointState& state, Rng& rng);

}  // namespace corbayes

#endif  // CORBAYES_PRIORS_JOINT_JOINT_NETWORKS_H_
