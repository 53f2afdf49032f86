#include "models/matrices/group_matrices.h"

#include <stdexcept>

namespace corbayes {
namespace {

class SeparateMatrices final : public GroupMatrices {
 public:
  SeparateMatrices(const std::vector<PriorFactory>& priors, const Scatters& scatters, Rng& rng) {
    if (priors.size() != scatters.size()) throw std::invalid_argument("each group needs one prior");
    for (Index g = 0; g < length(priors); ++g) samplers_.push_back(priors[g](scatters[g], rng));
  }

  void update(const Scatters& scatters, Rng& rng, const Phase& phase) override {
    for (Index g = 0; g < length(samplers_); ++g) samplers_[g]->update(scatters[g], rng, phase);
  }

  const CurrentMatrix& of(Index group) const override { return *samplers_[group]; }
  MatrixSampler& sampler(Index group) override { return *samplers_[group]; }

  void visit(Archive& archive) override {
    for (Index g = 0; g < length(samplers_); ++g)
      archive.for_group(g, length(samplers_), [&] { samplers_[g]->visit(archive); });
  }

 private:
  std::vector<std::unique_ptr<MatrixSampler>> samplers_;
};

class SharedMatrix final : public GroupMatrices {
 public:
  SharedMatrix(const PriorFactory& prior, const Scatters& scatters, Rng& rng)
      : sampler_(prior(total(scatters), rng)) {}

  void update(const Scatters& scatters, Rng& rng, const Phase& phase) override {
    sampler_->update(total(scatters), rng, phase);
  }
  const CurrentMatrix& of(Index /*group*/) const override { return *sampler_; }
  MatrixSampler& sampler(Index /*group*/) override { return *sampler_; }
  void visit(Archive& archive) override { sampler_->visit(archive); }

 private:
  const Scatter& total(const Scatters& scatters) {
    total_ = scatters[0];
    for (Index g = 1; g < length(scatters); ++g) {
      total_.sum += scatters[g].sum;
      total_.n += scatters[g].n;
    }
    return total_;
  }

  Scatter total_;
  std::unique_ptr<MatrixSampler> sampler_;
};

}  // namespace

MatricesFactory separate_matrices(const std::vector<PriorFactory>& priors) {
  return [priors](const Scatters& scatters, Rng& rng) {
    return std::make_unique<SeparateMatrices>(priors, scatters, rng);
  };
}

MatricesFactory shared_matrix(const PriorFactory& prior) {
  return [prior](const Scatters& scatters, Rng& rng) {
    return std::make_unique<SharedMatrix>(prior, scatters, rng);
  };
}

}  // namespace corbayes
