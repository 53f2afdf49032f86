#include "models/copula/copula.h"

#include "models/copula/margin_sampler.h"

namespace corbayes {
namespace {

class CopulaModel final : public Model {
 public:
  CopulaModel(const MatricesFactory& prior, const std::vector<CopulaData>& groups, bool common,
              Rng& rng)
      : span_(common ? length(groups) : 1), scatters_(groups.size()) {
    samplers_.reserve(groups.size());
    for (auto first = groups.begin(); first != groups.end(); first += span_)
      samplers_.emplace_back(std::vector<CopulaData>(first, first + span_), rng);
    matrices_ = prior(scatters(), rng);
  }

  void update(Rng& rng, const Phase& phase) override {
    for (int cycle = 0; cycle < rows(0).cycles(); ++cycle) {
      matrices_->update(scatters(), rng, phase);
      for (Index g = 0; g < groups(); ++g)
        samplers_[g / span_].rows(g % span_).redraw(matrix(g).precision(), cycle, rng);
    }
    std::vector<const Matrix*> precisions(span_);
    for (Index s = 0; s < length(samplers_); ++s) {
      for (Index k = 0; k < span_; ++k) precisions[k] = &matrix(s * span_ + k).precision();
      samplers_[s].update(precisions, rng, phase);
    }
  }

  void visit(Archive& archive) override {
    matrices_->visit(archive);
    for (Index s = 0; s < length(samplers_); ++s)
      archive.for_group(s, length(samplers_), [&] { samplers_[s].visit(archive); });
  }

  Index groups() const override { return length(scatters_); }
  const CurrentMatrix& matrix(Index group) const override { return matrices_->of(group); }
  Matrix errors(Index group) const override { return rows(group).scores; }

  void record(Index group, Trace& trace) const override {
    trace.append("coef", samplers_[group / span_].coefficients());
    rows(group).record(trace);
  }

 private:
  const CopulaRows& rows(Index group) const { return samplers_[group / span_].rows(group % span_); }

  const Scatters& scatters() {
    for (Index g = 0; g < length(scatters_); ++g) rows(g).find_scatter(scatters_[g]);
    return scatters_;
  }

  Index span_;  // The groups to each sampler.
  std::vector<MarginSampler> samplers_;
  Scatters scatters_;
  std::unique_ptr<GroupMatrices> matrices_;
};

}  // namespace

ModelFactory copula_model(const MatricesFactory& prior, const std::vector<CopulaData>& groups,
                          bool common) {
  return [prior, groups, common](Rng& rng) {
    return std::make_unique<CopulaModel>(prior, groups, common, rng);
  };
}

}  // namespace corbayes
