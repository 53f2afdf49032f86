#include "models/terms/lags/lag_coefficients.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "math/slice.h"

namespace corbayes {
namespace {

// A sweep reads no row, and takes one coefficient at a time.
constexpr int kCommonSweeps = 3;

Eigen::Map<const Vector> as_column(const Matrix& values) { return {values.data(), values.size()}; }

}  // namespace

LagCoefficients::LagCoefficients(LagPrior prior, Index order, Index unit_count, Rng& rng)
    : prior_(std::move(prior)),
      varies_(unit_count > 0),
      common_(Matrix::Zero(prior_.units.size(), prior_.units.size() * order)),
      spreads_(common_),
      slab_variances_(Vector::Constant(2 * order, prior_.cross_slab_rate)),
      included_(2 * order),
      own_(std::max<Index>(unit_count, 1), common_.rows(), common_.cols()),
      squares_(own_.count(), common_.cols(), common_.cols()),
      products_(own_) {
  for (Index c = 0; c < common_.cols(); ++c) {
    common_(c % variables(), c) = 0.5 * rng.uniform() / static_cast<double>(order);
    for (Index j = 0; j < variables(); ++j) {
      own_(j, c) = common_(j, c);
      if (varies_) spreads_(j, c) = rng.uniform() * prior_.spread_scale * unit_of(j, c);
    }
  }
}

// Coefficient (j, c) is that of variable j on column c of the past.
Index LagCoefficients::class_of(Index j, Index c) const {
  return 2 * (c / variables()) + (j == c % variables() ? 0 : 1);
}

double LagCoefficients::unit_of(Index j, Index c) const {
  return prior_.units(j) / prior_.units(c % variables());
}

Matrix LagCoefficients::of_unit(Index unit) const {
  const Vector entries = own_.entries.row(unit);
  return Eigen::Map<const Matrix>(entries.data(), common_.rows(), common_.cols());
}

void LagCoefficients::read_rows(Index unit, ConstMatrixRef past, ConstMatrixRef present) {
  if (common_.size() == 0) return;
  Matrix squares(past.cols(), past.cols());
  loaded_kernels.gram(past.data(), past.rows(), past.cols(), squares.data());
  squares_.entries.row(unit) = as_column(squares);
  products_.entries.row(unit) =
      as_column(crossprod(present, past) - product(of_unit(unit), squares));
}

void LagCoefficients::update(const Matrix& precision, Rng& rng) {
  for (int sweep = 0; sweep < (varies_ ? 1 : kCommonSweeps); ++sweep) {
    update_slabs(rng);
    for (Index c = 0; c < common_.cols(); ++c) {
      for (Index j = 0; j < variables(); ++j) update_coefficient(j, c, precision, rng);
    }
  }
}

void LagCoefficients::update_slabs(Rng& rng) {
  included_.setZero();
  Vector squares = included_;
  for (Index c = 0; c < common_.cols(); ++c) {
    for (Index j = 0; j < variables(); ++j) {
      if (common_(j, c) != 0) ++included_(class_of(j, c));
      squares(class_of(j, c)) += std::pow(common_(j, c) / unit_of(j, c), 2);
    }
  }
  for (Index k = 0; k < included_.size(); ++k) {
    const double rate = k % 2 == 0 ? prior_.own_slab_rate : prior_.cross_slab_rate;
    slab_variances_(k) =
        (2 * rate + squares(k)) / rng.chi_squared(2 * prior_.slab_shape + included_(k));
  }
}

// The spread and the common coefficient are drawn with the units' own integrated out, which divides
// each unit's information and linear term by 1 + spread^2 information.
void LagCoefficients::update_coefficient(Index j, Index c, const Matrix& precision, Rng& rng) {
  information_ = precision(j, j) * squares_(c, c);
  linear_ = information_ * own_(j, c);
  loaded_kernels.times(as_panel(products_.entries.middleCols(c * variables(), variables())),
                       &precision(0, j), linear_.data(), linear_.data());
  if (varies_) {
    const double spread = spreads_(j, c) = draw_spread(j, c, rng);
    const Eigen::ArrayXd shrinkage = 1 / (1 + spread * spread * information_);
    const double common =
        draw_common(j, c, (shrinkage * information_).sum(), (shrinkage * linear_).sum(), rng);
    rng.fill_normal(work_);
    work_ = common + spread * spread * shrinkage * (linear_ - information_ * common) +
            spread * shrinkage.sqrt() * work_.array();
  } else {
    work_.setConstant(1, draw_common(j, c, information_(0), linear_(0), rng));
    if (work_(0) == own_(j, c)(0)) return;
  }
  linear_ = work_.array() - own_(j, c);
  for (Index b = 0; b < common_.cols(); ++b) products_(j, b) -= linear_ * squares_(c, b);
  own_(j, c) = work_;
}

double LagCoefficients::draw_spread(Index j, Index c, Rng& rng) {
  const double scale = prior_.spread_scale * unit_of(j, c);
  const Eigen::ArrayXd squared_gradients = (linear_ - information_ * common_(j, c)).square();
  // The density is symmetric about zero, so the slice may cross it.
  const auto log_density = [&](double spread) {
    const double variance = spread * spread;
    work_ = 1 + variance * information_;
    return (variance * ((squared_gradients / work_.array()).sum() - 1 / (scale * scale)) -
            sum_log(work_)) /
           2;
  };
  return std::abs(slice_step(spreads_(j, c), scale, log_density, rng));
}

// With its class's share integrated out, the prior odds of a non-zero coefficient are one more than
// the other such members, over one more than the members that are zero.
double LagCoefficients::draw_common(Index j, Index c, double information, double linear, Rng& rng) {
  const Index k = class_of(j, c);
  const auto members = static_cast<double>(variables() * (k % 2 == 0 ? 1 : variables() - 1));
  if (common_(j, c) != 0) --included_(k);
  const double slab = slab_variances_(k) * std::pow(unit_of(j, c), 2);
  const double variance = 1 / (information + 1 / slab);
  const double odds_of_zero = (members - included_(k)) / (included_(k) + 1) *
                              std::sqrt(slab / variance) *
                              std::exp(-linear * linear * variance / 2);
  const bool is_included = rng.uniform() * (1 + odds_of_zero) < 1;
  if (is_included) ++included_(k);
  common_(j, c) = is_included ? variance * linear + std::sqrt(variance) * rng.normal() : 0;
  return common_(j, c);
}

double LagCoefficients::cost() const {
  const auto columns = static_cast<double>(common_.cols());
  const double of_coefficient = varies_
                                    ? static_cast<double>(own_.count()) * (0.03 + 0.001 * columns)
                                    : kCommonSweeps * (0.06 + 0.003 * columns);
  return static_cast<double>(common_.size()) * of_coefficient;
}

void LagCoefficients::record(const std::string& family, const Vector& sd, Trace& trace) const {
  if (common_.size() == 0) return;
  const Matrix factors =
      (sd * sd.cwiseInverse().transpose()).eval().replicate(1, common_.cols() / variables());
  trace.append(family, Matrix(common_.cwiseProduct(factors)));
  if (!varies_) return;
  trace.append(family + "_sd", Matrix(spreads_.cwiseProduct(factors)));
  trace.append("unit_" + family, Matrix(own_.entries * as_column(factors).asDiagonal()));
}

void LagCoefficients::visit(Archive& archive) {
  if (common_.size() == 0) return;
  archive.field("lag", common_);
  if (varies_) {
    archive.field("lag_sd", spreads_);
    archive.field("unit_lag", own_.entries);
  } else {
    own_.entries = as_column(common_).transpose();
  }
}

}  // namespace corbayes
