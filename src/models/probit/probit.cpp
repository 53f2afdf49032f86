#include "models/probit/probit.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "math/truncated_normal.h"
#include "models/shared/knot_warp.h"

namespace corbayes {
namespace {

// Levels reveal so little that one cycle barely moves the correlations.
constexpr int kLevelCycles = 12;

class ObservedLevels final : public Observation {
 public:
  ObservedLevels(Matrix y, Levels levels, double cutpoint_precision)
      : y_(std::move(y)),
        levels_(std::move(levels)),
        cutpoint_precision_(cutpoint_precision),
        cutpoints_(levels_.cutpoint_count()),
        outside_(y_.rows()) {}

  Matrix start(const Matrix& mean, Rng& rng) override {
    for (Index j = 0; j < set_count(); ++j) {
      const double spacing = (2 + 2 * rng.uniform()) / static_cast<double>(levels_.counts[j]);
      for (Index k = 0; k < levels_.counts[j] - 2; ++k)
        own_cutpoints(j)(k) = spacing * static_cast<double>(k + 1);
    }
    levels_.bound(y_, cutpoints_, lower_, upper_);
    Matrix table(mean.rows(), mean.cols());
    for (Index j = 0; j < table.cols(); ++j) draw_column(j, mean.col(j), 1, table, rng);
    return table;
  }

  void update(const Matrix& mean, const Matrix& precision, Matrix& table, Rng& rng) override {
    residual_ = table - mean;
    for (Index j = 0; j < table.cols(); ++j) {
      centre_ = mean.col(j);
      const double sd = add_conditional_mean(j, residual_, precision, centre_);
      draw_column(j, centre_, sd, table, rng);
      residual_.col(j) = table.col(j) - mean.col(j);
    }
    if (cutpoints_.size() > 0) {
      for (Index j = 0; j < set_count(); ++j) {
        for (Index k = 2; k < levels_.counts[j]; ++k) warp_cutpoint(j, k, precision, table, rng);
      }
      levels_.bound(y_, cutpoints_, lower_, upper_);
    }
    shift_rows(rng.below(table.cols()), precision, table, rng);
  }

  int cycles() const override { return kLevelCycles; }

  void add_anchors(std::vector<Anchor>& anchors) const override {
    for (Index j = 0, place = 0; j < set_count(); ++j) {
      for (Index k = 2; k < levels_.counts[j]; ++k)
        anchors.push_back({j, cutpoints_(place++) * std::sqrt(cutpoint_precision_)});
    }
  }

  void stretch(const Vector& factors) override {
    if (cutpoints_.size() == 0) return;
    for (Index j = 0; j < set_count(); ++j) own_cutpoints(j) *= factors(j);
    levels_.bound(y_, cutpoints_, lower_, upper_);
  }

  void record(Trace& trace) const override { trace.append("cutpoint", cutpoints_); }

  void visit(Archive& archive) override {
    archive.field("cutpoint", cutpoints_);
    levels_.bound(y_, cutpoints_, lower_, upper_);
  }

 private:
  Index set_count() const { return levels_.shared ? 1 : y_.cols(); }
  VectorRef own_cutpoints(Index j) {
    return cutpoints_.segment(levels_.first_cutpoint(j), levels_.counts[j] - 2);
  }

  // Most cells are in their level at the first try, so a pass without branches does those, and
  // lists the rest for the general sampler.
  void draw_column(Index j, ConstVectorRef centre, double sd, Matrix& table, Rng& rng) {
    auto column = table.col(j);
    rng.fill_normal(column);
    column = centre + sd * column;
    Index count = 0;
    for (Index i = 0; i < column.size(); ++i) {
      outside_[count] = i;
      count += static_cast<Index>(column(i) < lower_(i, j)) +
               static_cast<Index>(column(i) > upper_(i, j));
    }
    const double inverse_sd = 1 / sd;
    for (Index w = 0; w < count; ++w) {
      const Index i = outside_[w];
      column(i) = centre(i) + sd * truncated_normal((lower_(i, j) - centre(i)) * inverse_sd,
                                                    (upper_(i, j) - centre(i)) * inverse_sd, rng);
    }
  }

  // Moves boundary k of variable j, or of all if they share it, with the cells on either side.
  void warp_cutpoint(Index j, Index k, const Matrix& precision, Matrix& table, Rng& rng) {
    const Vector all = levels_.boundaries(cutpoints_, j);
    KnotWarp warp{{all(k) - all(k - 1), 0},
                  {all(k + 1) - all(k), 0},
                  cutpoint_precision_ * all(k),
                  cutpoint_precision_};
    const Index width = levels_.shared ? y_.cols() : 1;
    weights_.setZero(y_.rows(), width);
    for (Index a = 0; a < width; ++a) {
      for (Index i = 0; i < y_.rows(); ++i) {
        const double place = y_(i, j + a) - static_cast<double>(k);
        if (place != 0 && place != -1) continue;
        ++(place == 0 ? warp.right : warp.left).count;
        weights_(i, a) = warp.weight(table(i, j + a) - all(k));
      }
      for (Index l = 0; l < y_.cols(); ++l) {
        if (precision(l, j + a) != 0)
          warp.slope += precision(l, j + a) * weights_.col(a).dot(residual_.col(l));
      }
      for (Index b = 0; b <= a; ++b)
        warp.bend +=
            (a == b ? 1 : 2) * precision(j + a, j + b) * weights_.col(a).dot(weights_.col(b));
    }
    const double displacement = warp.draw(rng);
    own_cutpoints(j)(k - 2) += displacement;
    table.middleCols(j, width) += displacement * weights_;
    residual_.middleCols(j, width) += displacement * weights_;
  }

  // Under strong correlations a cell cannot move far alone. This is Gibbs sampling along column j
  // of R: that variable's residual is redrawn from its marginal law, and the rest follow by their
  // regressions on it, as far as the levels allow.
  void shift_rows(Index j, const Matrix& precision, Matrix& table, Rng& rng) {
    along_ = Vector::Unit(table.cols(), j);
    root_.factor(precision, 1, 0 * along_, kDense);
    root_.solve_transposed(along_);
    root_.solve(along_);
    least_.setConstant(table.rows(), -std::numeric_limits<double>::infinity());
    most_ = -least_;
    for (Index k = 0; k < table.cols(); ++k) {
      if (std::abs(along_(k)) < 1e-200) continue;
      const bool rising = along_(k) > 0;
      least_ =
          least_.cwiseMax(((rising ? lower_ : upper_).col(k) - table.col(k)) * (1 / along_(k)));
      most_ = most_.cwiseMin(((rising ? upper_ : lower_).col(k) - table.col(k)) * (1 / along_(k)));
    }
    for (Index i = 0; i < table.rows(); ++i) {
      const double now = residual_(i, j);
      centre_(i) =
          truncated_normal(now + std::min(least_(i), 0.0), now + std::max(most_(i), 0.0), rng) -
          now;
    }
    for (Index k = 0; k < table.cols(); ++k) table.col(k) += along_(k) * centre_;
  }

  Matrix y_;
  Levels levels_;
  double cutpoint_precision_;
  Vector cutpoints_;
  Matrix lower_, upper_, residual_, weights_;
  Vector centre_, along_, least_, most_;
  Indices outside_;
  BandCholesky root_;
};

}  // namespace

ObservationFactory observed_levels(const Matrix& y, const Levels& levels,
                                   double cutpoint_precision) {
  return [y, levels, cutpoint_precision] {
    return std::make_unique<ObservedLevels>(y, levels, cutpoint_precision);
  };
}

}  // namespace corbayes
