#include "models/scales/volatility/volatility.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <memory>
#include <numeric>
#include <stdexcept>
#include <utility>
#include <vector>

#include "models/scales/volatility/latent_returns.h"

namespace corbayes {
namespace {

Vector portfolio_squares(const Days& days, const Vector& portfolio) {
  return product(days.returns, portfolio).cwiseAbs2();
}

class Volatility final : public Scale {
 public:
  Volatility(Tables& tables, const PriorFactory& prior, VolatilityParts parts, Rng& rng)
      : Scale(tables),
        parts_(std::move(parts)),
        days_(tables, parts_.spans),
        latent_(days_),
        regimes_(parts_.regimes, portfolio_squares(days_, parts_.portfolio)),
        weights_(Vector::Ones(days_.count())),
        ranked_(regimes_.count(), 0) {
    if (parts_.means) means_.emplace(*parts_.means, days_, rng);
    if (parts_.tails) tails_.emplace(*parts_.tails, days_.assets(), rng);
    if (parts_.assets) assets_ = parts_.assets(days_, rng);
    if (parts_.common) {
      common_.emplace(*parts_.common, days_.count(), tails_ || assets_ ? 0.9 : 0.3, rng);
      common_->likelihood.counts = days_.open * static_cast<double>(days_.assets());
    }
    standardise();
    matrices_ =
        std::make_unique<DayMatrices>(prior, tables.kernels, regimes_.labels(), regimes_.count(),
                                      days_.open, parts_.discounts, standardised_, rng);
    tables.matrices = &matrices_->of_regimes();
  }

  void update_matrices(const Phase& phase, Rng& rng) override {
    const bool unchanged = !weighs_days() && !assets_ && !means_ && !latent_.any();
    if (!unchanged) standardise();
    matrices_->update(standardised_, unchanged, rng, phase);
  }

  // The days' weights are integrated out of the moves that follow the assets' scales, and are then
  // drawn afresh.
  void update(const Cycle& cycle, Rng& rng) override {
    if (latent_.any() || means_) {
      const Matrix factors = inverse_scales();
      if (latent_.any()) latent_.update(factors, standardised_, *matrices_, rng);
      if (means_) means_->update(factors, *matrices_, rng, cycle.phase);
    }
    if (assets_) {
      MarketState market{*matrices_, common_ ? &*common_ : nullptr, day_precision(), df()};
      assets_->update(days_, market, rng, cycle.phase);
    }
    if (weighs_days()) update_days(rng, cycle.phase);
    rank_regimes();
  }

  double cost(int /*cycles*/) const override {
    const double of_day = 0.08 + 0.003 * static_cast<double>(days_.assets());
    return matrices_->cost() + static_cast<double>(days_.count() * regime_count()) * of_day +
           latent_.cost() + (means_ ? means_->cost() : 0) +
           (assets_ ? tables_.cell_count() * assets_->cell_cost() : 0);
  }

  Index matrix_count() const override { return regime_count(); }
  const CurrentMatrix& matrix(Index group) const override {
    return matrices_->reported(ranked_[group]);
  }

  void record(Index group, Trace& trace) const override {
    if (common_) {
      trace.append("phi", common_->law().phi);
      trace.append("tau", common_->law().tau);
      trace.append("volatility", common_->values().tail(parts_.recorded_days));
    }
    if (means_) means_->record(trace);
    if (assets_) assets_->record(trace);
    if (tails_) trace.append("df", tails_->df);
    if (regime_count() > 1) record_regime(ranked_[group], trace);
    if (parts_.summarised && group == 0) summarise_variances(trace);
  }

  void visit(Archive& archive) override {
    matrices_->visit(archive);
    regimes_.visit(archive);
    if (common_) common_->visit(archive);
    if (assets_) assets_->visit(archive);
    if (tails_) {
      archive.field("df", tails_->df);
      archive.series("weights", weights_);
    }
    if (means_) means_->visit(archive);
    days_.visit(archive);
    if (archive.loading())
      days_.subtract(means_ ? means_->means() : Matrix::Zero(days_.count(), days_.assets()));
  }

 private:
  Index regime_count() const { return regimes_.count(); }
  bool weighs_days() const { return common_ || tails_ || regime_count() > 1; }
  double df() const { return tails_ ? tails_->df : std::numeric_limits<double>::infinity(); }

  Vector common_precision() const {
    if (!common_) return Vector::Ones(days_.count());
    return exponentials(common_->values(), -1);
  }

  Vector day_precision() const { return common_precision().cwiseProduct(weights_); }

  // Each return times this has the matrix of its day. It has the day's weight and the common path.
  Matrix inverse_scales() const {
    const Vector day_factors = day_precision().cwiseSqrt();
    if (assets_) return day_factors.asDiagonal() * assets_->inverse_scales();
    return day_factors.replicate(1, days_.assets());
  }

  void standardise() {
    const Vector day_factors = day_precision().cwiseSqrt();
    standardised_ = day_factors.asDiagonal() * days_.returns;
    if (assets_) standardised_.array() *= assets_->inverse_scales().array();
  }

  // What the returns of a day share: their regime, their weight and the common path.
  void update_days(Rng& rng, const Phase& phase) {
    if (assets_) standardised_ = days_.returns.cwiseProduct(assets_->inverse_scales());
    matrices_->squares(assets_ ? standardised_ : days_.returns, squares_);
    if (regime_count() > 1) regimes_.update(regime_log_likelihoods(), rng);
    Vector squares(days_.count());
    for (Index t = 0; t < squares.size(); ++t) squares(t) = squares_(t, regimes_.labels()[t]);
    if (common_) squares *= update_common(squares, rng, phase);
    if (tails_) update_tails(squares.cwiseProduct(common_precision()), rng);
  }

  Matrix regime_log_likelihoods() const {
    Matrix values = common_precision().asDiagonal() * squares_;
    if (tails_) {
      values = (df() + static_cast<double>(days_.assets())) * (1 + values.array() / df()).log();
    }
    for (Index g = 0; g < regime_count(); ++g)
      values.col(g) = (days_.open * matrices_->log_det_precision(g) - values.col(g)) / 2;
    return values;
  }

  // Returns the factor by which K was multiplied.
  double update_common(const Vector& squares, Rng& rng, const Phase& phase) {
    if (!common_) return 1;
    common_->likelihood.squares = squares;
    common_->likelihood.df = df();
    common_->update(rng, phase);
    const std::optional<SizeLaw> size = matrices_->size_law();
    if (!size) return 1;
    const double factor = std::exp(common_->shift_level({size->shape, size->rate, 0}, rng));
    matrices_->resize(factor);
    return factor;
  }

  void update_tails(const Vector& squares, Rng& rng) {
    if (!tails_) return;
    tails_->squares.resize(static_cast<Index>(days_.open.sum()));
    for (Index t = 0, row = 0; t < days_.count(); ++t) {
      if (days_.open(t) > 0) tails_->squares(row++) = squares(t);
    }
    tails_->update_df(rng);
    if (const auto size = matrices_->size_law())
      matrices_->resize(draw_size(*size, {&*tails_}, rng));
    for (Index t = 0, row = 0; t < days_.count(); ++t)
      weights_(t) = days_.open(t) > 0 ? tails_->draw_weight(tails_->squares(row++), rng) : 1;
  }

  Matrix covariance(Index regime) const {
    Matrix result = matrices_->precision(regime);
    invert_or_throw(result);
    return result;
  }

  void rank_regimes() {
    if (regime_count() == 1) return;
    Vector variances(regime_count());
    for (Index g = 0; g < regime_count(); ++g)
      variances(g) = parts_.portfolio.dot(product(covariance(g), parts_.portfolio).col(0));
    std::iota(ranked_.begin(), ranked_.end(), 0);
    std::stable_sort(ranked_.begin(), ranked_.end(),
                     [&](Index a, Index b) { return variances(a) < variances(b); });
  }

  void record_regime(Index regime, Trace& trace) const {
    for (const Index to : ranked_) trace.append("transition", regimes_.transitions()(regime, to));
    Vector inside(days_.count());
    for (Index t = 0; t < inside.size(); ++t) inside(t) = regimes_.labels()[t] == regime ? 1 : 0;
    trace.append("last_regime", inside.tail(1));
    trace.add_to_sum("regime", inside);
  }

  // The log of each return's variance, given the paths, or with t errors of its squared scale.
  void summarise_variances(Trace& trace) const {
    Matrix by_regime(regime_count(), days_.assets());
    for (Index g = 0; g < regime_count(); ++g)
      by_regime.row(g) = covariance(g).diagonal().array().log();
    Matrix logs(days_.count(), days_.assets());
    for (Index j = 0; j < logs.cols(); ++j) {
      if (regime_count() == 1) logs.col(j).setConstant(by_regime(0, j));
      for (Index t = 0; t < logs.rows() && regime_count() > 1; ++t)
        logs(t, j) = by_regime(regimes_.labels()[t], j);
      if (assets_) logs.col(j) -= 2 * logarithms(assets_->inverse_scales().col(j));
      if (common_) logs.col(j) += common_->values();
    }
    trace.add_to_sum("log_variance", logs);
    logs = logs.cwiseAbs2();
    trace.add_to_sum("log_variance_square", logs);
  }

  VolatilityParts parts_;
  Days days_;
  LatentReturns latent_;
  std::optional<MeanReturns> means_;
  Regimes regimes_;
  std::optional<Tails> tails_;
  std::unique_ptr<AssetScales> assets_;
  std::optional<VolatilityPath> common_;
  std::unique_ptr<DayMatrices> matrices_;
  Vector weights_;
  Indices ranked_;
  Matrix standardised_, squares_;
};

}  // namespace

ScaleFactory volatility_scale(const PriorFactory& prior, const VolatilityParts& parts) {
  return [prior, parts](Tables& tables, Rng& rng) {
    if (parts.portfolio.size() != tables.columns())
      throw std::invalid_argument("the portfolio does not suit the returns");
    return std::make_unique<Volatility>(tables, prior, parts, rng);
  };
}

}  // namespace corbayes
