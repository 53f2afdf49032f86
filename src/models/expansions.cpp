#include "models/expansions.h"

#include <algorithm>
#include <stdexcept>
#include <utility>

namespace corbayes {

Expansions::Expansions(Tables& tables, std::vector<Part*> parts)
    : tables_(tables), parts_(std::move(parts)) {
  for (Index g = 0; g < tables.size(); ++g) {
    if (auto* sampler = dynamic_cast<ExpandedCorrelation*>(&tables.matrices->sampler(g)))
      samplers_.push_back(sampler);
  }
  const auto can_rescale = [](const Part* part) { return part->can_rescale(); };
  if (!samplers_.empty() && !std::all_of(parts_.begin(), parts_.end(), can_rescale))
    throw std::invalid_argument("a part of this model cannot follow a parameter expansion");
  const auto is_shared = [this](const ExpandedCorrelation* sampler) {
    return std::count(samplers_.begin(), samplers_.end(), sampler) > 1;
  };
  if (tables.dependence != nullptr || tables[0].is_weighted() || tables[0].rows() == 0 ||
      std::any_of(samplers_.begin(), samplers_.end(), is_shared))
    return;
  for (ExpandedCorrelation* sampler : samplers_) tables.are_overrelaxed = sampler->overrelax_rows();
}

BoundedErrors Expansions::bounded_errors(Index group) {
  return samplers_[group]->rows.table(tables_[group].rows(), tables_.columns());
}

void Expansions::prepare() {
  for (ExpandedCorrelation* sampler : samplers_) sampler->rows.anchors.clear();
  for (Index owner = 0; owner < std::min(length(samplers_), tables_.owners()); ++owner) {
    for (const Part* part : parts_) part->add_anchors(owner, samplers_[owner]->rows.anchors);
  }
  for (Index g = 0; g < tables_.size() && tables_.are_overrelaxed; ++g) {
    BoundedErrors bounded = bounded_errors(g);
    bounded.errors = tables_[g].errors;
    for (Part* part : parts_) part->bound_errors(g, bounded);
  }
}

void Expansions::follow() {
  for (Index g = 0; g < length(samplers_); ++g) {
    Table& table = tables_[g];
    const Vector& factors = samplers_[g]->stretch();
    for (Index j = 0; j < table.columns() && tables_.are_overrelaxed; ++j) {
      const BoundedErrors bounded = bounded_errors(g);
      if (bounded.overrelaxation(j) != 0)
        table.latent.col(j) = bounded.errors.col(j) + table.predictor.col(j);
    }
    table.latent *= factors.asDiagonal();
    if (tables_.owner(g) == g) {
      for (Part* part : parts_) part->rescale(g, factors);
    }
    tables_.predict(g, tables_.shifting_columns);
  }
}

}  // namespace corbayes
