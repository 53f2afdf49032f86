#include "models/scales/volatility/asset_paths.h"

#include <cmath>
#include <vector>

namespace corbayes {
namespace {

// This is minus the gradient of the log prior of a path.
Vector prior_precision_times(const VolatilityPath& path) {
  const auto [phi, tau] = path.law();
  const Index rest = path.values().size() - 1;
  Vector innovations = path.values();
  innovations.tail(rest) -= phi * path.values().head(rest);
  Vector gradient = innovations;
  gradient.head(rest) -= phi * innovations.tail(rest);
  return tau * gradient;
}

class AssetPaths final : public AssetScales {
 public:
  AssetPaths(const VolatilityPrior& prior, const Days& days, Rng& rng)
      : inverse_scales_(Matrix::Ones(days.count(), days.assets())), transfer_(days.count()) {
    for (Index j = 0; j < days.assets(); ++j)
      paths_.emplace_back(prior, days.count(), 0.9, rng).likelihood.counts = days.observed.col(j);
  }

  const Matrix& inverse_scales() const override { return inverse_scales_; }

  // A gap is held fixed over its scale, so that it says nothing of the path.
  void update(Days& days, MarketState& market, Rng& rng, const Phase& phase) override {
    scaled_ = days.returns.cwiseProduct(inverse_scales_);
    for (Index j = 0; j < days.assets(); ++j) update_path(j, days, market, rng, phase);
    for (const auto& [t, j] : days.gaps) days.returns(t, j) = scaled_(t, j) / inverse_scales_(t, j);
    shift_levels(market.matrices, rng);
    if (market.common != nullptr) transfer(*market.common, rng);
  }

  double cell_cost() const override { return 0.08; }

  void record(Trace& trace) const override {
    for (const VolatilityPath& path : paths_) {
      trace.append("asset_phi", path.law().phi);
      trace.append("asset_tau", path.law().tau);
      trace.append("asset_volatility", path.values().tail(1));
    }
  }

  void visit(Archive& archive) override {
    for (Index j = 0; j < length(paths_); ++j) {
      archive.for_group(j, length(paths_),
                        [&] { archive.within("asset_", [&] { paths_[j].visit(archive); }); });
      if (archive.loading()) follow_path(j);
    }
  }

 private:
  void follow_path(Index j) { inverse_scales_.col(j) = exponentials(paths_[j].values(), -0.5); }

  void update_path(Index j, const Days& days, MarketState& market, Rng& rng, const Phase& phase) {
    const auto observed = days.observed.col(j).array();
    const auto returns = days.returns.col(j).array();
    const Vector own = market.matrices.diagonal(j);
    market.matrices.times_precision_column(scaled_, j, products_);
    const Eigen::ArrayXd weighted = market.day_precision.array() * observed * returns;
    PathLikelihood& likelihood = paths_[j].likelihood;
    likelihood.squares = weighted * returns * own.array();
    likelihood.cross = weighted * (products_ - own.cwiseProduct(scaled_.col(j))).array();
    paths_[j].update(rng, phase);
    follow_path(j);
    scaled_.col(j) =
        (observed > 0).select(returns * inverse_scales_.col(j).array(), scaled_.col(j));
  }

  // Adding s to a path, and multiplying its row and column of K by exp(s / 2), leaves the
  // likelihood as it was.
  void shift_levels(DayMatrices& matrices, Rng& rng) {
    const std::optional<ScaleLaw> law = matrices.scale_law();
    if (!law) return;
    Vector factors = Vector::Ones(length(paths_));
    for (Index j = 0; j < factors.size(); ++j) {
      const double square = law->quadratic(j, j);
      const LevelLaw level{law->power(j) / 2, square / 2,
                           law->quadratic.col(j).dot(factors) - square};
      factors(j) = std::exp(paths_[j].shift_level(level, rng) / 2);
      inverse_scales_.col(j) /= factors(j);
    }
    matrices.rescale(factors);
  }

  // So does adding any d to the common path and taking it from all the others. Under their priors
  // d is normal. The sum of their tridiagonal precisions is that of one AR(1), plus a diagonal.
  void transfer(VolatilityPath& common, Rng& rng) {
    Eigen::Vector3d sums = Eigen::Vector3d::Zero();
    const auto add_law = [&](const Autoregression& law) {
      sums += law.tau * Eigen::Vector3d(1, law.phi, law.phi * law.phi);
    };
    add_law(common.law());
    transfer_.linear = -prior_precision_times(common);
    for (const VolatilityPath& path : paths_) {
      add_law(path.law());
      transfer_.linear += prior_precision_times(path);
    }
    const Index days = inverse_scales_.rows();
    transfer_.weight.setConstant(sums(2) - sums(1) * sums(1) / sums(0));
    transfer_.weight(days - 1) = 0;
    Vector noise(days);
    Vector change(days);
    rng.fill_normal(loaded_kernels, noise);
    transfer_.condition({sums(1) / sums(0), sums(0)}, noise, 0, days);
    transfer_.from_noise(noise, change);
    common.add(change);
    change = -change;
    for (Index j = 0; j < length(paths_); ++j) {
      paths_[j].add(change);
      follow_path(j);
    }
  }

  std::vector<VolatilityPath> paths_;
  Matrix inverse_scales_, scaled_;
  Vector products_;
  GaussianPath transfer_;
};

}  // namespace

AssetScalesFactory asset_paths(const VolatilityPrior& prior) {
  return [prior](const Days& days, Rng& rng) {
    return std::make_unique<AssetPaths>(prior, days, rng);
  };
}

}  // namespace corbayes
