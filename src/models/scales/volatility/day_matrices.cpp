#include "models/scales/volatility/day_matrices.h"

#include <cmath>
#include <utility>

namespace corbayes {

DayMatrices::DayMatrices(const PriorFactory& prior, const Kernels& kernels, const Indices& labels,
                         Index regimes, Vector open, Vector discounts, const Matrix& standardised,
                         Rng& rng)
    : kernels_(kernels),
      labels_(labels),
      open_(std::move(open)),
      discounts_(std::move(discounts)),
      scatters_(regimes, {Matrix(standardised.cols(), standardised.cols()), 0}) {
  const MatricesFactory factory = separate_matrices(std::vector<PriorFactory>(regimes, prior));
  find_scatters(standardised, open_, scatters_);
  matrices_ = factory(scatters_, rng);
  if (discounts_.size() == 0) return;
  discounts_.array() *= open_.array();
  recent_scatters_ = scatters_;
  find_scatters(standardised, discounts_, recent_scatters_);
  recent_ = factory(recent_scatters_, rng);
}

const CurrentMatrix& DayMatrices::reported(Index regime) const {
  return (recent_ ? recent_ : matrices_)->of(regime);
}

void DayMatrices::find_scatters(const Matrix& standardised, const Vector& weights,
                                Scatters& scatters) {
  for (Index g = 0; g < regimes(); ++g) {
    column_ = weights;
    for (Index t = 0; t < column_.size(); ++t) column_(t) *= labels_[t] == g ? 1 : 0;
    scatters[g].n = column_.sum();
    const bool plain = column_.minCoeff() == 1;
    if (!plain) work_ = column_.cwiseSqrt().asDiagonal() * standardised;
    kernels_.gram((plain ? standardised : work_).data(), standardised.rows(), standardised.cols(),
                  scatters[g].sum.data());
  }
}

void DayMatrices::update(const Matrix& standardised, bool unchanged, Rng& rng, const Phase& phase) {
  if (!unchanged) find_scatters(standardised, open_, scatters_);
  matrices_->update(scatters_, rng, phase);
  if (!recent_) return;
  if (!unchanged) find_scatters(standardised, discounts_, recent_scatters_);
  recent_->update(recent_scatters_, rng, phase);
}

bool DayMatrices::redraw_regression(Index j, const Matrix& standardised, const Vector& seen,
                                    Rng& rng) {
  for (Index g = 0; g < regimes(); ++g) {
    if (!matrices_->sampler(g).has_free_regressions()) return false;
  }
  Scatters of_seen = scatters_;
  find_scatters(standardised, seen, of_seen);
  for (Index g = 0; g < regimes(); ++g) matrices_->sampler(g).redraw_regression(j, of_seen[g], rng);
  return true;
}

void DayMatrices::times_precision(const Matrix& z, Matrix& out) {
  out.resizeLike(z);
  work_.resizeLike(z);
  for (Index g = 0; g < regimes(); ++g) {
    kernels_.multiply(as_panel(z), precision(g).data(), z.cols(), (g == 0 ? out : work_).data());
    for (Index j = 0; j < z.cols() && g > 0; ++j) {
      for (Index t = 0; t < z.rows(); ++t) out(t, j) = labels_[t] == g ? work_(t, j) : out(t, j);
    }
  }
}

void DayMatrices::times_precision_column(const Matrix& z, Index j, Vector& out) {
  out.resize(z.rows());
  column_.resize(z.rows());
  for (Index g = 0; g < regimes(); ++g) {
    kernels_.multiply(as_panel(z), &precision(g)(0, j), 1, (g == 0 ? out : column_).data());
    for (Index t = 0; t < z.rows() && g > 0; ++t) out(t) = labels_[t] == g ? column_(t) : out(t);
  }
}

Vector DayMatrices::diagonal(Index j) const {
  Vector by_regime(regimes());
  for (Index g = 0; g < regimes(); ++g) by_regime(g) = precision(g)(j, j);
  Vector by_day(length(labels_));
  for (Index t = 0; t < by_day.size(); ++t) by_day(t) = by_regime(labels_[t]);
  return by_day;
}

// From the lower triangle of K alone.
void DayMatrices::squares(const Matrix& z, Matrix& out) {
  out.setZero(z.rows(), regimes());
  work_.resizeLike(z);
  for (Index g = 0; g < regimes(); ++g) {
    triangle_ = precision(g).triangularView<Eigen::Lower>();
    triangle_.diagonal() /= 2;
    kernels_.multiply(as_panel(z), triangle_.data(), z.cols(), work_.data());
    for (Index j = 0; j < z.cols(); ++j) out.col(g) += work_.col(j).cwiseProduct(z.col(j));
  }
  out = (2 * out).cwiseMax(0);
}

template <typename Use>
void DayMatrices::for_each_sampler(Use use) {
  for (Index g = 0; g < regimes(); ++g) {
    use(matrices_->sampler(g));
    if (recent_) use(recent_->sampler(g));
  }
}

std::optional<SizeLaw> DayMatrices::size_law() {
  SizeLaw total{0, 0};
  for (Index g = 0; g < regimes(); ++g) {
    const std::optional<SizeLaw> law = matrices_->sampler(g).size_law();
    if (!law) return std::nullopt;
    total = {total.shape + law->shape, total.rate + law->rate};
  }
  return total;
}

void DayMatrices::resize(double factor) {
  for_each_sampler([&](MatrixSampler& sampler) { sampler.resize(factor); });
}

std::optional<ScaleLaw> DayMatrices::scale_law() {
  std::optional<ScaleLaw> total = matrices_->sampler(0).scale_law();
  for (Index g = 1; g < regimes() && total; ++g) {
    const std::optional<ScaleLaw> law = matrices_->sampler(g).scale_law();
    if (!law) return std::nullopt;
    total->power += law->power;
    total->quadratic += law->quadratic;
  }
  return total;
}

void DayMatrices::rescale(const Vector& factors) {
  for_each_sampler([&](MatrixSampler& sampler) { sampler.rescale(factors); });
}

void DayMatrices::visit(Archive& archive) {
  matrices_->visit(archive);
  if (recent_) archive.within("recent_", [&] { recent_->visit(archive); });
}

}  // namespace corbayes
