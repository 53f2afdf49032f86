#include "models/matrices/induced_correlation.h"

#include <cmath>
#include <stdexcept>

#include "priors/induced_update.h"
#include "priors/scale_moves.h"
#include "priors/stored_matrices.h"

namespace corbayes {
namespace {

class InducedCorrelation final : public StandardisedCovariance {
 public:
  InducedCorrelation(const PriorFactory& covariance_prior, const Scatter& scatter, Rng& rng)
      : StandardisedCovariance(covariance_prior, scatter, rng),
        induced_(dynamic_cast<InducedUpdate*>(covariance_.get())) {
    if (induced_ == nullptr)
      throw std::invalid_argument("this prior induces none on the correlation matrix");
  }

  void update(const Scatter& scatter, Rng& rng, const Phase& phase) override {
    for (; starting_updates_ > 0; --starting_updates_) covariance_->update(scatter, rng, {});
    induced_->update_induced(scatter, rng, phase);
    standardise();
    redraw_scales(rng);
  }

  double cost() const override { return induced_->induced_cost(); }

  void visit(Archive& archive) override {
    covariance_->visit(archive);
    induced_->visit_induced(archive);
    archive.field("starting_updates", starting_updates_);
  }

 private:
  InducedUpdate* induced_;
  // With the scales free, which brings the start near the posterior at little cost.
  double starting_updates_ = 10;
};

}  // namespace

StandardisedCovariance::StandardisedCovariance(const PriorFactory& covariance_prior,
                                               const Scatter& scatter, Rng& rng)
    : covariance_(covariance_prior(scatter, rng)),
      sd_(Vector::Ones(scatter.sum.rows())),
      correlation_(scatter.starting_correlation()) {}

void StandardisedCovariance::standardise() {
  correlation_ = precision_ = covariance_->precision();
  invert_or_throw(correlation_);
  sd_ = correlation_.diagonal().cwiseSqrt();
  correlation_ = to_correlation(correlation_);
  scale_symmetric(sd_, precision_);
  log_det_precision_ = covariance_->log_det_precision() + 2 * sum_log(sd_);
}

// A prior with no law for each scale has one for their common size. If that is flat, any size will
// do, and it is kept near one.
void StandardisedCovariance::redraw_scales(Rng& rng) {
  if (const std::optional<ScaleLaw> law = covariance_->scale_law()) {
    const Vector factors = draw_scale_factors(*law, sd_, rng);
    covariance_->rescale(factors);
    sd_ = sd_.cwiseQuotient(factors);
  } else if (const std::optional<SizeLaw> size = covariance_->size_law()) {
    const double factor = size->shape > 0 ? rng.chi_squared(2 * size->shape) / (2 * size->rate)
                                          : std::pow(sd_.mean(), 2);
    covariance_->resize(factor);
    sd_ /= std::sqrt(factor);
  }
}

void StandardisedCovariance::record(Trace& trace) const {
  covariance_->record(trace);
  rescale_last(sd_, trace.matrices);
}

PriorFactory with_induced_correlation(const PriorFactory& covariance_prior) {
  return [covariance_prior](const Scatter& scatter, Rng& rng) {
    return std::make_unique<InducedCorrelation>(covariance_prior, scatter, rng);
  };
}

}  // namespace corbayes
