#include "priors/pac/shrinkage.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "priors/pac/shifted_beta.h"

namespace corbayes {
namespace {

constexpr Index kMostCheapPacs = 1000;

class ShrinkageLaw final : public PacLaw {
 public:
  explicit ShrinkageLaw(LagDecay variance) : variance_(std::move(variance)) {}

  void update(Lattice& lattice, const Scatter& scatter, PacBand& z, Rng& rng) override {
    const Vector shape = lag_shapes(z.cols());
    lattice.sweep(scatter, z, [&](const SiteLikelihood& site, Index lag, double value) {
      return ShiftedBeta{shape(lag - 1), shape(lag - 1)}.update(site, value, rng);
    });
  }

  void update_hyperparameters(Lattice& lattice, const Scatter& scatter, PacBand& z,
                              Rng& rng) override {
    const Vector sums = log_cosh_sums(z);
    for (Index turn = 0; turn < std::min<Index>(z.cols() / 8, 4); ++turn)
      variance_.update([&] { return log_prior(lag_shapes(z.cols()), sums, z.rows()); },
                       random_pivot(z.cols(), rng), false, rng);
    // Where the prior outweighs the data, the PACs pin the variance and the variance pins them. So
    // the hyperparameters move with z / spread held fixed, where the spread is about the posterior
    // standard deviation: non-centred at lags that the prior rules, and centred at the others.
    standardised_ = z * spreads(lag_shapes(z.cols()), scatter.n).cwiseInverse().asDiagonal();
    variance_.update([&] { return rescale(lattice, scatter, z); }, 1, z.size() > kMostCheapPacs,
                     rng);
  }

  void draw(PacBand& z, Rng& rng) override {
    variance_.draw(rng);
    const Vector shape = lag_shapes(z.cols());
    for_each_pac(z, [&](Index lag, double& value) {
      value = ShiftedBeta{shape(lag - 1), shape(lag - 1)}.draw(rng);
    });
  }

  std::optional<BetaShapes> shapes(Index lag) const override {
    const double shape = shape_at(lag);
    return BetaShapes{shape, shape};
  }

  void record(Trace& trace) const override { variance_.record(trace); }
  void visit(Archive& archive) override { variance_.visit(archive); }

 private:
  // (1 / variance - 1) / 2. A variance below 1e-100 is zero for every purpose.
  double shape_at(Index lag) const {
    return std::clamp(std::expm1(-variance_.log_at(lag)) / 2, 1e-100, 1e100);
  }

  Vector lag_shapes(Index bandwidth) const {
    Vector shape(bandwidth);
    for (Index lag = 1; lag <= bandwidth; ++lag) shape(lag - 1) = shape_at(lag);
    return shape;
  }

  static Vector spreads(const Vector& shape, double n) {
    return (2 * shape.array() + n + 1).rsqrt();
  }

  // Sets `z` for the current hyperparameters, and returns the joint log density with its Jacobian.
  double rescale(Lattice& lattice, const Scatter& scatter, PacBand& z) const {
    const Vector shape = lag_shapes(z.cols());
    const Vector spread = spreads(shape, scatter.n);
    z = standardised_ * spread.asDiagonal();
    if (z.cwiseAbs().maxCoeff() > kLargestFisherZ * (1 + 1e-12)) {
      return -std::numeric_limits<double>::infinity();
    }
    z = z.cwiseMax(-kLargestFisherZ).cwiseMin(kLargestFisherZ);
    double total =
        lattice.log_likelihood(scatter, z) + log_prior(shape, log_cosh_sums(z), z.rows());
    for (Index lag = 1; lag <= z.cols(); ++lag)
      total += static_cast<double>(z.rows() - lag) * std::log(spread(lag - 1));
    return total;
  }

  // By lag. These are all that the prior reads of the PACs.
  static Vector log_cosh_sums(const PacBand& z) {
    Vector sums = Vector::Zero(z.cols());
    for_each_pac(z, [&](Index lag, double value) { sums(lag - 1) += Hyperbolic(value).log_c(); });
    return sums;
  }

  static double log_prior(const Vector& shape, const Vector& sums, Index order) {
    double total = -2 * shape.dot(sums);
    for (Index lag = 1; lag <= shape.size(); ++lag)
      total += static_cast<double>(order - lag) *
               ShiftedBeta{shape(lag - 1), shape(lag - 1)}.log_constant();
    return total;
  }

  LagDecay variance_;
  PacBand standardised_;
};

}  // namespace

std::unique_ptr<PacLaw> shrinkage_pac_law(const LagDecay& variance) {
  return std::make_unique<ShrinkageLaw>(variance);
}

}  // namespace corbayes
