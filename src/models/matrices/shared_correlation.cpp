#include "models/matrices/shared_correlation.h"

#include <cmath>
#include <stdexcept>
#include <utility>

#include "models/matrices/standard_deviations.h"
#include "priors/stored_matrices.h"

namespace corbayes {
namespace {

// Weighted Helmert contrasts B, with B' diag(n) B = I and B'n = 0.
Matrix group_contrasts(const Vector& sizes) {
  Matrix contrasts = Matrix::Zero(sizes.size(), sizes.size() - 1);
  for (Index g = 1; g < sizes.size(); ++g) {
    const double before = sizes.head(g).sum();
    contrasts.col(g - 1).head(g).setConstant(1 / before);
    contrasts(g, g - 1) = -1 / sizes(g);
    contrasts.col(g - 1) /= std::sqrt(1 / before + 1 / sizes(g));
  }
  return contrasts;
}

// The posterior of U = V B' given K. The position is V, each column of which has the information
// I + K o K^-1.
class RelativeScales final : public HamiltonianTarget {
 public:
  RelativeScales(GroupVariancePrior prior, bool ratios_alone, const Scatters& scatters)
      : prior_(std::move(prior)),
        ratios_alone_(ratios_alone),
        sizes_(length(scatters)),
        quadratics_(scatters.size()) {
    for (Index g = 0; g < groups(); ++g) sizes_(g) = scatters[g].n;
    contrasts_ = group_contrasts(sizes_).transpose();
  }

  Vector estimate(const Scatters& scatters) const {
    Matrix weighted(order(), groups());
    for (Index g = 0; g < groups(); ++g) {
      const Vector squares = scatters[g].sum.diagonal() + 2 * prior_.rate.col(g);
      weighted.col(g) = (squares / (sizes_(g) + 2 * prior_.shape)).array().log() * (-sizes_(g) / 2);
    }
    return to_position(weighted);
  }

  Matrix log_factors(const Vector& position) const {
    return product(Eigen::Map<const Matrix>(position.data(), order(), groups() - 1), contrasts_);
  }

  // Given U, the groups' gamma laws multiply to a gamma law for each precision of K.
  VariancePrior mean_prior(const Matrix& factors) const {
    return {total_shape(), prior_.rate.cwiseProduct(factors.cwiseAbs2()).rowwise().sum()};
  }

  void prepare(const Matrix& precision, const Scatters& scatters) {
    for (Index g = 0; g < groups(); ++g) quadratics_[g] = precision.cwiseProduct(scatters[g].sum);
    Matrix covariance = precision;
    invert_or_throw(covariance);
    mean_precisions_ = covariance.diagonal().cwiseInverse();
    root_.factor(precision.cwiseProduct(covariance), 1,
                 Vector::Constant(order(), 1 + 4 * total_shape() / sizes_.sum()), kDense);
  }

  // With t the precisions of K and r the rates of mean_prior(), the log prior is 2 shape sum(U) -
  // t'r. For the ratios alone, t is integrated out.
  double log_density(const Vector& position, Vector& gradient) override {
    const Matrix logs = log_factors(position);
    const Matrix factors = logs.array().exp();
    const Vector rate = mean_prior(factors).rate;
    const Vector by_rate =
        ratios_alone_ ? Vector(total_shape() * rate.cwiseInverse()) : mean_precisions_;
    double total = 2 * prior_.shape * logs.sum() -
                   (ratios_alone_ ? total_shape() * sum_log(rate) : by_rate.dot(rate));
    Matrix by_log =
        2 * (prior_.shape -
             (by_rate.asDiagonal() * prior_.rate.cwiseProduct(factors.cwiseAbs2())).array());
    for (Index g = 0; g < groups(); ++g) {
      const Vector gradient_part =
          product(quadratics_[g], factors.col(g)).cwiseProduct(factors.col(g));
      total -= gradient_part.sum() / 2;
      by_log.col(g) -= gradient_part;
    }
    gradient = to_position(by_log);
    return total;
  }

  void apply_root(Vector& x) override {
    for (Index first = 0; first < x.size(); first += order())
      root_.solve(x.segment(first, order()));
  }
  void apply_root_transposed(Vector& x) override {
    for (Index first = 0; first < x.size(); first += order())
      root_.solve_transposed(x.segment(first, order()));
  }

 private:
  Index order() const { return prior_.rate.rows(); }
  Index groups() const { return prior_.rate.cols(); }
  double total_shape() const { return prior_.shape * static_cast<double>(groups()); }
  Vector to_position(const Matrix& by_group) const {
    const Matrix contrasted = product(by_group, contrasts_.transpose());
    return Eigen::Map<const Vector>(contrasted.data(), contrasted.size());
  }

  GroupVariancePrior prior_;
  bool ratios_alone_;
  Vector sizes_, mean_precisions_;
  Matrix contrasts_;  // B'
  std::vector<Matrix> quadratics_;
  BandCholesky root_;
};

// One group's A K A.
class RescaledMatrix final : public CurrentMatrix {
 public:
  RescaledMatrix(const CurrentMatrix& mean, bool on_covariance)
      : mean_(&mean), on_covariance_(on_covariance) {}

  void set(const Vector& factors) {
    factors_ = factors;
    precision_ = mean_->precision();
    scale_symmetric(factors_, precision_);
  }
  const Matrix& precision() const override { return precision_; }
  double log_det_precision() const override {
    return mean_->log_det_precision() + 2 * sum_log(factors_);
  }
  Index bandwidth() const override { return mean_->bandwidth(); }

  void record(Trace& trace) const override {
    mean_->record(trace);
    if (on_covariance_) {
      rescale_last(factors_, trace.matrices);
      return;
    }
    std::vector<double>& sd = trace.families.at("sd");
    Eigen::Map<Vector>(sd.data(), length(sd)).tail(factors_.size()).array() /= factors_.array();
  }

 private:
  const CurrentMatrix* mean_;
  bool on_covariance_;
  Vector factors_;
  Matrix precision_;
};

class SharedCorrelation final : public GroupMatrices {
 public:
  SharedCorrelation(const PriorFactory& prior, bool on_covariance,
                    const GroupVariancePrior& variances, const Scatters& scatters, Rng& rng)
      : scales_(variances, on_covariance, scatters), position_(scales_.estimate(scatters)) {
    place();
    if (on_covariance) {
      mean_ = prior(total(scatters), rng);
    } else {
      auto scaled = start_free_scales(prior, scales_.mean_prior(factors_), total(scatters), rng);
      free_scales_ = scaled.get();
      mean_ = std::move(scaled);
    }
    matrices_.resize(scatters.size(), {*mean_, on_covariance});
  }

  void update(const Scatters& scatters, Rng& rng, const Phase& phase) override {
    mean_->update(total(scatters), rng, phase);
    scales_.prepare(mean_->precision(), scatters);
    hamiltonian_.update(scales_, position_, rng, phase);
    place();
    for (Index g = 0; g < length(matrices_); ++g) matrices_[g].set(factors_.col(g));
  }

  const CurrentMatrix& of(Index group) const override { return matrices_[group]; }
  MatrixSampler& sampler(Index /*group*/) override { return *mean_; }

  void visit(Archive& archive) override {
    mean_->visit(archive);
    hamiltonian_.visit(archive, "relative_scales");
    archive.field("relative_scales", position_);
    place();
  }

 private:
  void place() {
    factors_ = scales_.log_factors(position_).array().exp();
    if (free_scales_ != nullptr) free_scales_->set_prior(scales_.mean_prior(factors_));
  }

  Scatter total(const Scatters& scatters) const {
    Scatter result{Matrix::Zero(factors_.rows(), factors_.rows()), 0};
    for (Index g = 0; g < length(scatters); ++g) {
      result.sum += factors_.col(g).asDiagonal() * scatters[g].sum * factors_.col(g).asDiagonal();
      result.n += scatters[g].n;
    }
    return result;
  }

  RelativeScales scales_;
  Vector position_;
  Matrix factors_;  // exp(U)
  Hamiltonian hamiltonian_;
  std::unique_ptr<MatrixSampler> mean_;
  FreeScales* free_scales_ = nullptr;  // `mean_`, under a prior on the correlations.
  std::vector<RescaledMatrix> matrices_;
};

}  // namespace

MatricesFactory shared_correlation(const PriorFactory& prior, bool on_covariance,
                                   const GroupVariancePrior& variances) {
  return [prior, on_covariance, variances](const Scatters& scatters, Rng& rng) {
    if (length(scatters) != variances.rate.cols() ||
        scatters[0].sum.rows() != variances.rate.rows())
      throw std::invalid_argument("each variance of each group needs one prior");
    return std::make_unique<SharedCorrelation>(prior, on_covariance, variances, scatters, rng);
  };
}

}  // namespace corbayes
