#include "priors/pac/selection.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "math/logistic_proposal.h"
#include "math/slice.h"

namespace corbayes {
namespace {

double log_complement(double log_probability) { return std::log(-std::expm1(log_probability)); }

class SelectionLaw final : public PacLaw {
 public:
  SelectionLaw(const ShiftedBeta& slab, std::optional<SlabPrior> slab_prior, LagDecay inclusion)
      : slab_(slab), slab_prior_(slab_prior), inclusion_(std::move(inclusion)) {}

  void update(Lattice& lattice, const Scatter& scatter, PacBand& z, Rng& rng) override {
    Vector log_odds = Vector::Constant(z.cols(), slab_.log_constant());
    for (Index lag = 1; lag <= z.cols(); ++lag) {
      log_odds(lag - 1) += inclusion_.log_at(lag) - log_complement(inclusion_.log_at(lag));
    }
    lattice.sweep(scatter, z, [&](const SiteLikelihood& site, Index lag, double value) {
      value = birth_or_death(site, log_odds(lag - 1), value, rng);
      return value == 0 ? 0 : slab_.update(site, value, rng);
    });
  }

  void update_hyperparameters(Lattice& /*lattice*/, const Scatter& /*scatter*/, PacBand& z,
                              Rng& rng) override {
    const Vector included = (z.array() != 0).cast<double>().colwise().sum();
    for (int turn = 0; turn < 2; ++turn)
      inclusion_.update([&] { return pattern_log_probability(included, z.rows()); },
                        random_pivot(z.cols(), rng), false, rng);
    if (slab_prior_) update_slab(z, rng);
  }

  void draw(PacBand& z, Rng& rng) override {
    inclusion_.draw(rng);
    if (slab_prior_) {
      for (double* shape : {&slab_.a, &slab_.b})
        *shape = rng.chi_squared(2 * slab_prior_->shape) / (2 * slab_prior_->rate);
    }
    for_each_pac(z, [&](Index lag, double& value) {
      value = -rng.exponential() < inclusion_.log_at(lag) ? slab_.draw(rng) : 0;
    });
  }

  void record(Trace& trace) const override {
    inclusion_.record(trace);
    if (slab_prior_) trace.append("slab", Eigen::Vector2d(slab_.a, slab_.b));
  }

  void visit(Archive& archive) override {
    inclusion_.visit(archive);
    if (slab_prior_) archive.scattered("slab", {&slab_.a, &slab_.b});
  }

 private:
  // Slice steps in the logs of the shapes: of both together, along which they are least known, and
  // then of each.
  void update_slab(PacBand& z, Rng& rng) {
    double count = 0;
    double sum = 0;
    double log_cosh = 0;
    for_each_pac(z, [&](Index /*lag*/, double value) {
      count += value != 0 ? 1 : 0;
      sum += value;
      log_cosh += Hyperbolic(value).log_c();
    });
    for (const auto& direction : {std::pair(1.0, 1.0), std::pair(1.0, 0.0), std::pair(0.0, 1.0)}) {
      const ShiftedBeta start = slab_;
      const auto log_density = [&](double step) {
        slab_ = {start.a * std::exp(step * direction.first),
                 start.b * std::exp(step * direction.second)};
        return count * slab_.log_constant() + (slab_.a - slab_.b) * sum -
               (slab_.a + slab_.b) * (log_cosh + slab_prior_->rate) +
               slab_prior_->shape * std::log(slab_.a * slab_.b);
      };
      slice_step(0, 3 / std::sqrt(count + slab_prior_->shape + 1), log_density, rng);
    }
  }

  // `log_prior_odds` has the slab's normalising constant in it.
  double birth_or_death(const SiteLikelihood& site, double log_prior_odds, double z,
                        Rng& rng) const {
    const ShiftedBeta::Peak peak = slab_.find_peak(site);
    const LogisticProposal proposal{peak.mode, peak.sd};
    const bool birth = z == 0;
    const LogisticProposal::Point point = birth ? proposal.draw(rng) : proposal.at(z);
    const double log_odds =
        log_prior_odds + slab_.log_posterior(site, point.value) - point.log_density;
    if (birth) return -rng.exponential() < log_odds ? point.value : 0;
    return -rng.exponential() < -log_odds ? 0 : z;
  }

  double pattern_log_probability(const Vector& included, Index order) const {
    double total = 0;
    for (Index lag = 1; lag <= included.size(); ++lag) {
      const double log_probability = inclusion_.log_at(lag);
      const double excluded = static_cast<double>(order - lag) - included(lag - 1);
      if (included(lag - 1) > 0) total += included(lag - 1) * log_probability;
      if (excluded > 0) total += excluded * log_complement(log_probability);
    }
    return total;
  }

  ShiftedBeta slab_;
  std::optional<SlabPrior> slab_prior_;
  LagDecay inclusion_;
};

}  // namespace

std::unique_ptr<PacLaw> selection_pac_law(const ShiftedBeta& slab,
                                          std::optional<SlabPrior> slab_prior,
                                          const LagDecay& inclusion) {
  return std::make_unique<SelectionLaw>(slab, slab_prior, inclusion);
}

}  // namespace corbayes
