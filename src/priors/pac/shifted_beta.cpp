#include "priors/pac/shifted_beta.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "math/slice.h"
#include "math/special.h"

namespace corbayes {
namespace {

class BetaLaw final : public PacLaw {
 public:
  explicit BetaLaw(const ShiftedBeta& law) : law_(law) {}

  void update(Lattice& lattice, const Scatter& scatter, PacBand& z, Rng& rng) override {
    lattice.sweep(scatter, z, [&](const SiteLikelihood& site, Index /*lag*/, double value) {
      return law_.update(site, value, rng);
    });
  }

  void draw(PacBand& z, Rng& rng) override {
    for_each_pac(z, [&](Index /*lag*/, double& value) { value = law_.draw(rng); });
  }

  std::optional<BetaShapes> shapes(Index /*lag*/) const override {
    return BetaShapes{law_.a, law_.b};
  }

 private:
  ShiftedBeta law_;
};

// Each row of W after the first is c e_j - s e_(j-1), so all pairs pool into one site.
class Ar1Law final : public PacLaw {
 public:
  void update(Lattice& /*lattice*/, const Scatter& scatter, PacBand& z, Rng& rng) override {
    const Index pairs = z.rows() - 1;
    const auto squares = scatter.sum.diagonal();
    const SiteLikelihood pooled{scatter.n * static_cast<double>(pairs),
                                -(squares.head(pairs).sum() + squares.tail(pairs).sum()) / 2,
                                scatter.sum.diagonal(1).sum(),
                                0,
                                0,
                                0};
    z.col(0).head(pairs).setConstant(kUniform.update(pooled, z(0, 0), rng));
  }

  void draw(PacBand& z, Rng& rng) override {
    z.col(0).head(z.rows() - 1).setConstant(kUniform.draw(rng));
  }

 private:
  static constexpr ShiftedBeta kUniform{1, 1};
};

}  // namespace

// With equal shapes the duplication formula gives B(a, 1/2), which stays accurate for a huge a.
double ShiftedBeta::log_constant() const {
  if (a == b) return t_log_constant(2 * a) + std::log(2 * a) / 2;
  return log_gamma(a + b) - log_gamma(a) - log_gamma(b) - (a + b - 1) * std::log(2.0);
}

double ShiftedBeta::log_posterior(const SiteLikelihood& site, double z) const {
  if (std::abs(z) > kLargestFisherZ) return -std::numeric_limits<double>::infinity();
  const Hyperbolic h(z);
  return (a - b) * z + (site.n - a - b) * h.log_c() + site.fit(h);
}

// Two guarded Newton steps towards the mode, from the sample PAC. Nothing here
// depends on the site's own value, so a move and its reverse see the same proposal.
ShiftedBeta::Peak ShiftedBeta::find_peak(const SiteLikelihood& site) const {
  const double weight = site.n + a + b;
  const double power = site.n - a - b;
  double z = std::atanh((site.n * site.sample_pac + a - b) / (weight + 1e-9 * site.n));
  double curvature = weight;
  double change = 0;
  for (int step = 0; step < 2; ++step) {
    const Hyperbolic h(z);
    const double sinh_twice = 2 * h.c * h.s;
    const double cosh_twice = h.c * h.c + h.s * h.s;
    const double slope = a - b + power * h.s / h.c + site.squares * sinh_twice +
                         site.cross * cosh_twice + site.by_c * h.s + site.by_s * h.c;
    const double bend = power / (h.c * h.c) + 2 * site.squares * cosh_twice +
                        2 * site.cross * sinh_twice + site.by_c * h.c + site.by_s * h.s;
    curvature = std::max(-bend, weight / 4);
    change = std::clamp(slope / curvature, -1.0, 1.0);
    z += change;
  }
  return {z, 1 / std::sqrt(curvature), change * change * curvature < 1};
}

// Where the posterior is close to normal, the proposal is overrelaxed about its mode, which speeds
// the turns with the scales or the latent variables. A slice step now and then serves the tails.
double ShiftedBeta::update(const SiteLikelihood& site, double z, Rng& rng) const {
  constexpr double kLeastNormalWeight = 20;
  constexpr double kSliceShare = 0.05;
  const double correlation = site.has_latent_rows ? -0.85 : -0.45;
  const auto log_density = [&](double value) { return log_posterior(site, value); };
  if (site.n + a + b >= kLeastNormalWeight && rng.uniform() > kSliceShare) {
    const Peak peak = find_peak(site);
    const double from = (z - peak.mode) / peak.sd;
    const double to = correlation * from + std::sqrt(1 - correlation * correlation) * rng.normal();
    const double proposal = peak.mode + peak.sd * to;
    const double log_ratio = log_density(proposal) - log_density(z) + (to * to - from * from) / 2;
    if (peak.found) return log_ratio > 0 || log_ratio + rng.exponential() > 0 ? proposal : z;
  }
  return slice_step(z, 4 / std::sqrt(site.n + a + b), log_density, rng);
}

// With equal shapes sinh(z) is a normal over a chi variate, which keeps its digits for a huge a.
double ShiftedBeta::draw(Rng& rng) const {
  const double log_second = rng.log_gamma_variate(b);
  const double z = a == b ? std::asinh(rng.normal() * std::exp(-(log_second + std::log(2.0)) / 2))
                          : (rng.log_gamma_variate(a) - log_second) / 2;
  return std::clamp(z, -kLargestFisherZ, kLargestFisherZ);
}

std::unique_ptr<PacLaw> beta_pac_law(const ShiftedBeta& law) {
  return std::make_unique<BetaLaw>(law);
}

std::unique_ptr<PacLaw> ar1_pac_law() { return std::make_unique<Ar1Law>(); }

}  // namespace corbayes
