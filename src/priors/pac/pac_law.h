// Priors under which the partial autocorrelations are independent given a few hyperparameters
// (Gaskins, Daniels and Marcus 2014).
#ifndef CORBAYES_PRIORS_PAC_PAC_LAW_H_
#define CORBAYES_PRIORS_PAC_PAC_LAW_H_

#include <functional>
#include <memory>
#include <optional>

#include "priors/pac/lattice.h"

namespace corbayes {

struct BetaShapes {
  double first, second;
};

class PacLaw {
 public:
  virtual ~PacLaw() = default;
  // One transition of the PACs, and one of any hyperparameters, which may take the PACs along.
  virtual void update(Lattice& lattice, const Scatter& scatter, PacBand& z, Rng& rng) = 0;
  virtual void update_hyperparameters(Lattice& /*lattice*/, const Scatter& /*scatter*/,
                                      PacBand& /*z*/, Rng& /*rng*/) {}
  // An exact draw of both from the prior.
  virtual void draw(PacBand& z, Rng& rng) = 0;
  // The work of an update, as MatrixSampler::cost() counts it. By default it visits each PAC.
  virtual double cost(const PacBand& z) const;
  // Those of the PACs at this lag, if all are independent betas given the hyperparameters.
  virtual std::optional<BetaShapes> shapes(Index /*lag*/) const { return std::nullopt; }
  virtual void record(Trace& /*trace*/) const {}
  virtual void visit(Archive& /*archive*/) {}
};

// PACs beyond `bandwidth`, which is at most p - 1, are zero.
PriorFactory pac_prior(const std::function<std::unique_ptr<PacLaw>()>& make_law, Index bandwidth);

// Calls use(lag, z) on each PAC.
template <typename Band, typename Use>
void for_each_pac(Band& z, Use use) {
  for (Index lag = 1; lag <= z.cols(); ++lag) {
    for (Index i = 0; i + lag < z.rows(); ++i) use(lag, z(i, lag - 1));
  }
}

}  // namespace corbayes

#endif  // CORBAYES_PRIORS_PAC_PAC_LAW_H_
