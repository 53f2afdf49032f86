#include "models/matrices/joint_matrices.h"

namespace corbayes {
namespace {

// An adapter prepares its group's scatter, updates its sampler, and then reads the new matrix. But
// the matrices move all at once. So the updates are nested: each group's sampler keeps its scatter
// and starts the next group's adapter, and the last one updates them all.
class JointMatrices final : public GroupMatrices {
 public:
  JointMatrices(const JointFactory& prior, const SamplerAdapter& adapt, const Scatters& scatters,
                Rng& rng)
      : joint_(prior(scatters)), adapted_scatters_(scatters) {
    for (Index g = 0; g < length(scatters); ++g) {
      const PriorFactory own = [this, g](const Scatter& /*scatter*/, Rng& /*rng*/) {
        return std::make_unique<GroupSampler>(*this, g);
      };
      adapters_.push_back(adapt(own)(scatters[g], rng));
    }
  }

  void update(const Scatters& scatters, Rng& rng, const Phase& phase) override {
    scatters_ = &scatters;
    update_from(0, rng, phase);
  }

  const CurrentMatrix& of(Index group) const override { return *adapters_[group]; }
  MatrixSampler& sampler(Index group) override { return *adapters_[group]; }

  void visit(Archive& archive) override {
    joint_->visit(archive);
    for (Index g = 0; g < length(adapters_); ++g)
      archive.for_group(g, length(adapters_), [&] { adapters_[g]->visit(archive); });
  }

 private:
  class GroupSampler final : public MatrixSampler {
   public:
    GroupSampler(JointMatrices& all, Index group) : all_(all), group_(group) {}

    void update(const Scatter& scatter, Rng& rng, const Phase& phase) override {
      all_.adapted_scatters_[group_] = scatter;
      all_.update_from(group_ + 1, rng, phase);
    }
    const Matrix& precision() const override { return all_.joint_->precision(group_); }
    double log_det_precision() const override { return all_.joint_->log_det_precision(group_); }
    std::optional<ScaleLaw> scale_law() const override { return all_.joint_->scale_law(group_); }
    void rescale(const Vector& factors) override { all_.joint_->rescale(group_, factors); }
    void record(Trace& trace) const override { all_.joint_->record(group_, trace); }
    void visit(Archive& /*archive*/) override {}
    double cost() const override {
      return all_.joint_->cost() / static_cast<double>(all_.adapters_.size());
    }

   private:
    JointMatrices& all_;
    Index group_;
  };

  void update_from(Index group, Rng& rng, const Phase& phase) {
    if (group < length(adapters_)) {
      adapters_[group]->update((*scatters_)[group], rng, phase);
    } else {
      joint_->update(adapted_scatters_, rng, phase);
    }
  }

  std::unique_ptr<JointSampler> joint_;
  std::vector<std::unique_ptr<MatrixSampler>> adapters_;
  const Scatters* scatters_ = nullptr;  // Those of the current update.
  Scatters adapted_scatters_;
};

}  // namespace

MatricesFactory joint_matrices(const JointFactory& prior, const SamplerAdapter& adapt) {
  return [prior, adapt](const Scatters& scatters, Rng& rng) {
    return std::make_unique<JointMatrices>(prior, adapt, scatters, rng);
  };
}

}  // namespace corbayes
