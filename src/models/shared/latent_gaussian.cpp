#include "models/shared/latent_gaussian.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace corbayes {
namespace {

// Many cycles are there to set kept draws apart. Past its start, warm-up can do with fewer.
constexpr long kSettlingIterations = 100;

class LatentGaussianModel final : public Model {
 public:
  LatentGaussianModel(const MatricesFactory& prior, RowsInGroups groups,
                      const ObservationFactory& observation, Rng& rng)
      : groups_(std::move(groups)),
        observation_(observation(groups_, rng)),
        matrices_(prior(groups_.scatters(), rng)) {
    for (Index g = 0; g < groups_.size(); ++g) {
      if (auto* expansion = dynamic_cast<ExpandedCorrelation*>(&matrices_->sampler(g)))
        expansions_.push_back(expansion);
    }
  }

  void update(Rng& rng, const Phase& phase) override {
    groups_.threads = phase.threads;
    const bool settled = phase.adapting() && phase.iteration >= kSettlingIterations;
    const int cycles = settled ? (observation_->cycles() + 3) / 4 : observation_->cycles();
    for (int cycle = 0; cycle < cycles; ++cycle) {
      list_anchors();
      matrices_->update(groups_.scatters(), rng, phase);
      stretch();
      groups_.update_coefficients(*matrices_, rng);
      observation_->update(groups_, *matrices_, rng);
      observation_->move_matrices(groups_, *matrices_, rng);
    }
  }

  void visit(Archive& archive) override {
    matrices_->visit(archive);
    groups_.visit(archive);
    observation_->visit(archive);
  }

  Index groups() const override { return groups_.size(); }
  const CurrentMatrix& matrix(Index group) const override { return matrices_->of(group); }
  Matrix errors(Index group) const override { return groups_[group].errors(); }

  void record(Index group, Trace& trace) const override {
    observation_->record(groups_.owner(group), trace);
    trace.append("coef", groups_[group].regression.coefficients());
  }

 private:
  // Under an expansion, R allows only priors with mean zero.
  void list_anchors() {
    for (ExpandedCorrelation* expansion : expansions_) expansion->anchors.clear();
    for (Index g = 0; g < std::min(length(expansions_), groups_.owners()); ++g) {
      const RowRegression& regression = groups_[g].regression;
      for (Index c = 0; c < regression.coefficients().size(); ++c) {
        expansions_[g]->anchors.push_back(
            {c / regression.design().terms(),
             regression.coefficients()(c) * std::sqrt(regression.prior().precision(c))});
      }
      observation_->add_anchors(g, expansions_[g]->anchors);
    }
  }

  // The coefficients need no stretching, as their next draw does not depend on them.
  void stretch() {
    for (Index g = 0; g < length(expansions_); ++g) {
      groups_[g].table *= expansions_[g]->stretch().asDiagonal();
      if (groups_.owner(g) == g) observation_->stretch(g, expansions_[g]->stretch());
    }
  }

  RowsInGroups groups_;
  std::unique_ptr<Observation> observation_;
  std::unique_ptr<GroupMatrices> matrices_;
  std::vector<ExpandedCorrelation*> expansions_;  // Each group's sampler, if they are such.
};

}  // namespace

ModelFactory latent_gaussian_model(const MatricesFactory& prior, const RowsInGroups& groups,
                                   const ObservationFactory& observation) {
  return [prior, groups, observation](Rng& rng) {
    return std::make_unique<LatentGaussianModel>(prior, groups, observation, rng);
  };
}

}  // namespace corbayes
