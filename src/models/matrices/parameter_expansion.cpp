#include "models/matrices/parameter_expansion.h"

namespace corbayes {

void ExpandedCorrelation::update(const Scatter& scatter, Rng& rng, const Phase& phase) {
  Scatter expanded = scatter;
  add_anchor_rows(expanded, rng);
  scale_symmetric(sd_, expanded.sum);
  covariance_->update(expanded, rng, phase);

  stretch_ = sd_;
  standardise();
  stretch_ = stretch_.cwiseQuotient(sd_);
  redraw_scales(rng);
}

double ExpandedCorrelation::cost() const {
  const auto order = static_cast<double>(sd_.size());
  const double of_anchor = 0.01 * order + 0.0003 * order * order;
  return covariance_->cost() + static_cast<double>(anchors.size()) * of_anchor +
         order * (0.3 + 0.0003 * order * order);
}

void ExpandedCorrelation::add_anchor_rows(Scatter& scatter, Rng& rng) const {
  if (anchors.empty()) return;
  Matrix root = correlation_;
  if (!factor_upper(root)) throw SingularMatrix();
  Vector noise(sd_.size());
  Vector row(sd_.size());
  for (const Anchor& anchor : anchors) {
    rng.fill_normal(noise);
    multiply_small_transposed(root, noise.data(), row.size(), row.data());
    const double gap = anchor.value - row(anchor.variable);
    row += gap * correlation_.col(anchor.variable);
    add_outer_small(row.data(), row.data(), row.size(), scatter.sum);
    ++scatter.n;
  }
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
