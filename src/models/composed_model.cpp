#include "models/composed_model.h"

#include <algorithm>
#include <stdexcept>
#include <utility>

#include "models/responses/response.h"

namespace corbayes {
namespace {

// Many cycles are there to set kept draws apart. Past its start, warm-up can do with fewer.
constexpr long kSettlingIterations = 100;

class ComposedModel final : public Model {
 public:
  ComposedModel(const ModelSpec& spec, Rng& rng) : tables_(spec.groups, spec.common) {
    auto fixed_effects = std::make_unique<FixedEffects>(tables_, spec.regressions);
    FixedEffects& fixed = *fixed_effects;
    add_term(std::move(fixed_effects));
    for (const TermFactory& factory : spec.terms) add_term(factory(tables_, rng));
    tables_.predict(tables_.shifting_columns);
    responses_ = make_responses(tables_, fixed, rng);
    tables_.predict(tables_.shifting_columns);
    scale_ = spec.scale(tables_, rng);

    int column_cycles = 0;
    for (const auto& response : responses_) {
      parts_.push_back(response.get());
      column_cycles += response->column_cycles();
    }
    cycles_ = 1 + std::max(0, column_cycles - 1) / static_cast<int>(tables_.columns());
    updated_ = parts_;
    for (const auto& term : terms_) {
      if (term->updates_earlier_terms()) updated_.resize(responses_.size());
      parts_.push_back(term.get());
      updated_.push_back(term.get());
    }
    parts_.push_back(scale_.get());
    updated_.push_back(scale_.get());
    find_expansions();
  }

  // Only the state after the last cycle is kept, so only that cycle's samplers may veto it.
  void update(Rng& rng, const Phase& phase) override {
    tables_.threads = phase.threads;
    const bool settled = phase.adapting() && phase.iteration >= kSettlingIterations;
    Cycle cycle{0, settled ? (cycles_ + 3) / 4 : cycles_, phase};
    for (; cycle.number < cycle.count; ++cycle.number) {
      cycle.phase.is_passing = !cycle.is_last();
      list_anchors();
      scale_->update_matrices(cycle.phase, rng);
      follow_expansions();
      for (const auto& term : terms_) term->update_prior(cycle.phase, rng);
      for (Part* part : updated_) part->update(cycle, rng);
    }
  }

  void visit(Archive& archive) override {
    for (const auto& term : terms_) term->visit(archive);
    if (!responses_.empty()) tables_.visit_latent(archive);
    for (const auto& response : responses_) response->visit(archive);
    if (archive.loading()) tables_.predict(tables_.shifting_columns);
    scale_->visit(archive);
  }

  double cost() const override {
    double total = 0;
    for (const Part* part : parts_) total += part->cost(cycles_);
    return total;
  }

  Index matrix_count() const override { return scale_->matrix_count() + length(with_matrices_); }

  const CurrentMatrix& matrix(Index number) const override {
    const Term* term = term_of(number);
    return term == nullptr ? scale_->matrix(number) : *term->matrix();
  }

  void record(Index number, Trace& trace) const override {
    if (const Term* term = term_of(number)) {
      term->record_with_matrix(trace);
      return;
    }
    for (const Part* part : parts_)
      part->record(part == scale_.get() ? number : group_of(number), trace);
    if (tables_.has_column_sd) trace.append("sd", tables_[number].sd);
  }

  void record_errors(Index number, Trace& trace) const override {
    if (term_of(number) == nullptr) trace.append("errors", tables_[group_of(number)].errors);
  }

 private:
  void add_term(std::unique_ptr<Term> term) {
    tables_.terms.push_back(term.get());
    if (term->matrix() != nullptr) with_matrices_.push_back(term.get());
    terms_.push_back(std::move(term));
  }

  // Null for a matrix of errors.
  const Term* term_of(Index number) const {
    const Index place = number - scale_->matrix_count();
    return place < 0 ? nullptr : with_matrices_[place];
  }

  // Regimes all have the one table.
  Index group_of(Index number) const { return std::min(number, tables_.size() - 1); }

  void find_expansions() {
    for (Index g = 0; g < tables_.size(); ++g) {
      if (auto* expansion = dynamic_cast<ExpandedCorrelation*>(&tables_.matrices->sampler(g)))
        expansions_.push_back(expansion);
    }
    const auto can_rescale = [](const Part* part) { return part->can_rescale(); };
    if (!expansions_.empty() && !std::all_of(parts_.begin(), parts_.end(), can_rescale))
      throw std::invalid_argument("a part of this model cannot follow a parameter expansion");
  }

  void list_anchors() {
    for (ExpandedCorrelation* expansion : expansions_) expansion->anchors.clear();
    for (Index owner = 0; owner < std::min(length(expansions_), tables_.owners()); ++owner) {
      for (const Part* part : parts_) part->add_anchors(owner, expansions_[owner]->anchors);
    }
  }

  void follow_expansions() {
    for (Index g = 0; g < length(expansions_); ++g) {
      const Vector& factors = expansions_[g]->stretch();
      tables_[g].latent *= factors.asDiagonal();
      if (tables_.owner(g) == g) {
        for (Part* part : parts_) part->rescale(g, factors);
      }
      tables_.predict(g, tables_.shifting_columns);
    }
  }

  Tables tables_;
  std::vector<std::unique_ptr<Term>> terms_;
  std::vector<std::unique_ptr<Response>> responses_;
  std::unique_ptr<Scale> scale_;
  std::vector<Part*> parts_;    // All of those.
  std::vector<Part*> updated_;  // Those that update themselves, in that order.
  std::vector<const Term*> with_matrices_;
  std::vector<ExpandedCorrelation*> expansions_;  // Each group's sampler, if they are such.
  int cycles_ = 1;
};

}  // namespace

ModelFactory composed_model(ModelSpec spec) {
  return [shared = std::make_shared<const ModelSpec>(std::move(spec))](Rng& rng) {
    return std::make_unique<ComposedModel>(*shared, rng);
  };
}

}  // namespace corbayes
