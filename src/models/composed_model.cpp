#include "models/composed_model.h"

#include <algorithm>
#include <optional>
#include <utility>

#include "models/expansions.h"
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

    for (const auto& response : responses_) parts_.push_back(response.get());
    updated_ = parts_;
    for (const auto& term : terms_) {
      if (term->updates_earlier_terms()) updated_.resize(responses_.size());
      parts_.push_back(term.get());
      updated_.push_back(term.get());
    }
    parts_.push_back(scale_.get());
    updated_.push_back(scale_.get());
    expansions_.emplace(tables_, parts_);

    int column_cycles = 0;
    for (const auto& response : responses_) column_cycles += response->column_cycles();
    cycles_ = 1 + std::max(0, column_cycles - 1) / static_cast<int>(tables_.columns());
    last_cycles_ = cycles_;
  }

  // Only the state after the last cycle is kept, so only that cycle's samplers may veto it.
  void update(Rng& rng, const Phase& phase) override {
    tables_.threads = phase.threads;
    const bool settled = phase.adapting() && phase.iteration >= kSettlingIterations;
    last_cycles_ = settled ? (cycles_ + 3) / 4 : cycles_;
    Cycle cycle{0, last_cycles_, phase};
    cycle.phase.mean_cost /= cycles_;
    for (; cycle.number < cycle.count; ++cycle.number) {
      cycle.phase.is_passing = !cycle.is_last();
      expansions_->prepare();
      scale_->update_matrices(cycle.phase, rng);
      expansions_->follow();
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
    for (const Part* part : parts_) total += part->cost(last_cycles_);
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

  Tables tables_;
  std::vector<std::unique_ptr<Term>> terms_;
  std::vector<std::unique_ptr<Response>> responses_;
  std::unique_ptr<Scale> scale_;
  std::vector<Part*> parts_;    // All of those.
  std::vector<Part*> updated_;  // Those that update themselves, in that order.
  std::vector<const Term*> with_matrices_;
  std::optional<Expansions> expansions_;
  int cycles_ = 1, last_cycles_ = 1;
};

}  // namespace

ModelFactory composed_model(ModelSpec spec) {
  return [shared = std::make_shared<const ModelSpec>(std::move(spec))](Rng& rng) {
    return std::make_unique<ComposedModel>(*shared, rng);
  };
}

}  // namespace corbayes
