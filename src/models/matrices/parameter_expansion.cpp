#include "models/matrices/parameter_expansion.h"

namespace corbayes {

// Such sweeps are data augmentation in themselves, so several can share the work of an expansion.
bool ExpandedCorrelation::overrelax_rows() {
  if (!covariance_->accept_latent_rows(rows)) return false;
  constexpr int kOverrelaxedSweeps = 5;
  sweeps_ = kOverrelaxedSweeps;
  return true;
}

void ExpandedCorrelation::update(const Scatter& scatter, Rng& rng, const Phase& phase) {
  const Scatter& expanded = rows.expand(scatter, correlation_, sd_, rng);
  for (int sweep = 0; sweep < sweeps_; ++sweep) {
    Phase own = phase;
    own.is_passing = phase.is_passing || sweep + 1 < sweeps_;
    covariance_->update(expanded, rng, own);
  }

  stretch_ = sd_;
  standardise();
  stretch_ = stretch_.cwiseQuotient(sd_);
  redraw_scales(rng);
}

double ExpandedCorrelation::cost() const {
  const auto order = static_cast<double>(sd_.size());
  const double of_row = 0.003 * order + 0.0001 * order * order;
  return sweeps_ * covariance_->cost() + static_cast<double>(rows.anchors.size()) * of_row +
         sweeps_ * rows.cost() + order * (0.3 + 0.0003 * order * order);
}

void ExpandedCorrelation::visit(Archive& archive) {
  covariance_->visit(archive);
  archive.field("expanded_sd", sd_);
  archive.field("expanded_cor", correlation_);
}

PriorFactory with_expansion(const PriorFactory& covariance_prior) {
  return [covariance_prior](const Scatter& scatter, Rng& rng) {
    return std::make_unique<ExpandedCorrelation>(covariance_prior, scatter, rng);
  };
}

}  // namespace corbayes
