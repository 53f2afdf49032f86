// The precision matrix K of each day, which is that of its regime. Tables have a row per day.
#ifndef CORBAYES_MODELS_SCALES_VOLATILITY_DAY_MATRICES_H_
#define CORBAYES_MODELS_SCALES_VOLATILITY_DAY_MATRICES_H_

#include <memory>
#include <optional>
#include <vector>

#include "math/kernels.h"
#include "models/matrices/group_matrices.h"

namespace corbayes {

class DayMatrices {
 public:
  // `labels` must outlive this. With `discounts`, each regime has a second sampler, which sees each
  // day with that weight. It feeds nothing back, and is the one that is reported.
  DayMatrices(const PriorFactory& prior, const Kernels& kernels, const Indices& labels,
              Index regimes, Vector open, Vector discounts, const Matrix& standardised, Rng& rng);

  Index regimes() const { return length(scatters_); }
  const Matrix& precision(Index regime) const { return matrices_->of(regime).precision(); }
  double log_det_precision(Index regime) const { return matrices_->of(regime).log_det_precision(); }
  const CurrentMatrix& reported(Index regime) const;
  GroupMatrices& of_regimes() { return *matrices_; }
  double cost() const {
    return matrices_->cost(regimes()) + (recent_ ? recent_->cost(regimes()) : 0);
  }
  const Indices& labels() const { return labels_; }

  // Given the returns over all their scales. If those are `unchanged`, so are the scatters.
  void update(const Matrix& standardised, bool unchanged, Rng& rng, const Phase& phase);

  // As MatrixSampler's, in each regime, given the days that asset j has `seen`. Says whether the
  // prior allowed it.
  bool redraw_regression(Index j, const Matrix& standardised, const Vector& seen, Rng& rng);

  // The rows z'K, one column of them, and each day's K_jj.
  void times_precision(const Matrix& z, Matrix& out);
  void times_precision_column(const Matrix& z, Index j, Vector& out);
  Vector diagonal(Index j) const;
  // z'K z, with a column for each regime.
  void squares(const Matrix& z, Matrix& out);

  // As for MatrixSampler, but for all the regimes at once.
  std::optional<SizeLaw> size_law();
  void resize(double factor);
  std::optional<ScaleLaw> scale_law();
  void rescale(const Vector& factors);

  void visit(Archive& archive);

 private:
  void find_scatters(const Matrix& standardised, const Vector& weights, Scatters& scatters);
  template <typename Use>
  void for_each_sampler(Use use);

  const Kernels& kernels_;
  const Indices& labels_;
  Vector open_, discounts_, column_;
  Scatters scatters_, recent_scatters_;
  std::unique_ptr<GroupMatrices> matrices_, recent_;
  Matrix work_, triangle_;
};

}  // namespace corbayes

#endif  // CORBAYES_MODELS_SCALES_VOLATILITY_DAY_MATRICES_H_
