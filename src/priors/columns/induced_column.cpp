#include "priors/columns/induced_column.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "math/slice.h"
#include "math/special.h"

namespace corbayes {
namespace {

// A column whose variable has no stronger sample correlation is not stretched.
constexpr double kLeastStretchedSquare = 0.2;

// The chance of proposing a toggle that a normal approximation gives these log odds. It errs on the
// side of proposing.
double log_proposal_chance(double log_odds) { return std::min(0.0, 0.4 + 0.75 * log_odds); }

}  // namespace

void InducedColumn::start_sweep(Matrix& precision, const Scatter& scatter, Index standardised) {
  precision_ = &precision;
  unstandardised_ = precision.rows() - standardised;
  scatter_ = &scatter;
  covariance_ = precision;
  invert_or_throw(covariance_);
  for (Vector* vector : {&direction_, &sd_, &by_sd_, &current_.w, &current_.gradient, &proposed_.w,
                         &proposed_.gradient})
    vector->resize(precision.rows());
}

void InducedColumn::begin(Index j, const Indices& neighbours, ColumnLaw law) {
  const Matrix& sum = scatter_->sum;
  j_ = j;
  free_ = neighbours;
  law_ = std::move(law);
  inverse_sd_ = 1 / std::sqrt(covariance_(j, j));
  weight_ = sum(j, j) + 2 * law_.rate * inverse_sd_ * inverse_sd_ + 2;
  left_ = inverse_sd_ * covariance_.col(j);
  right_ = -left_;
  add_outer_small(left_.data(), right_.data(), sum.rows(), covariance_);
  quadratic_ = precision_->cwiseProduct(sum);
  for (Matrix* matrix : {&covariance_, &quadratic_}) {
    matrix->row(j).setZero();
    matrix->col(j).setZero();
  }
  covariance_(j, j) = 1;
  cross_ = sum.col(j);
  cross_(j) = law_.linear(j) = 0;
  squared_cors_ = cross_.array().square() / ((sum.diagonal().array() + 2) * (sum(j, j) + 2));
  ridge_.setZero(sum.rows());
  if (law_.slab) ridge_ = law_.slab->precision / law_.slab->inflation;
  swept_ = covariance_;
  swept_.diagonal() += ridge_ / weight_;
  for (const Index k : free_) sweep_entry(k);

  current_.u = precision_->col(j) / inverse_sd_;
  current_.u(j) = 0;
  current_.edges = static_cast<double>(free_.size());
  evaluate(current_);
  if (!std::isfinite(current_.log_density)) throw SingularMatrix();
}

// Each edge brings a factor g, from the column to the position.
void InducedColumn::evaluate(Point& point) {
  const Index order = point.u.size();
  const double n = scatter_->n;
  multiply_small(covariance_, point.u.data(), order, point.w.data());
  sd_ = (covariance_.diagonal() + point.w.cwiseAbs2()).cwiseSqrt();
  sd_.tail(unstandardised_).setOnes();
  multiply_small(quadratic_, sd_.data(), order, by_sd_.data());
  const double diagonal = 1 + point.u.dot(point.w);
  const double power = law_.power + point.edges * law_.power_per_edge;
  const double rate = scatter_->sum(j_, j_) / 2 + law_.rate * inverse_sd_ * inverse_sd_;
  direction_ = sd_.cwiseProduct(cross_) + inverse_sd_ * law_.linear;
  point.log_density = n * sum_log(sd_) - sd_.dot(by_sd_) / 2 - point.u.dot(direction_) -
                      rate * diagonal + power * std::log(diagonal) +
                      (2 * power + point.edges) * std::log(inverse_sd_);

  by_sd_ = (n / sd_.array() - by_sd_.array() - point.u.array() * cross_.array()) * point.w.array() /
           sd_.array();
  by_sd_.tail(unstandardised_).setZero();
  multiply_small(covariance_, by_sd_.data(), order, point.gradient.data());
  point.gradient += 2 * (power / diagonal - rate) * point.w - direction_;
  if (law_.slab) add_slab(*law_.slab, diagonal, point);
}

// The slab is on x = u / sqrt(diagonal), and the gradient of the diagonal is 2 w.
void InducedColumn::add_slab(const ColumnLaw::Slab& slab, double diagonal, Point& point) const {
  const double root = std::sqrt(diagonal);
  const double square = slab.precision.dot(point.u.cwiseAbs2()) / diagonal;
  const double linear = slab.linear.dot(point.u) / root;
  point.log_density -= square / 2 + linear;
  point.gradient += (square + linear) / diagonal * point.w -
                    slab.precision.cwiseProduct(point.u) / diagonal - slab.linear / root;
}

// The symmetric sweep operator, which is its own inverse.
void InducedColumn::sweep_entry(Index k) {
  const double pivot = swept_(k, k);
  left_ = swept_.col(k);
  right_ = left_ / -pivot;
  add_outer_small(left_.data(), right_.data(), left_.size(), swept_);
  left_ /= std::abs(pivot);
  left_(k) = -1 / pivot;
  swept_.col(k) = left_;
  swept_.row(k) = left_;
}

// An edge's direction has a one at k, and is conjugate under V to the other edges' entries. Where
// the pair is strongly correlated, their scales absorb much of a step, and the curvature is less.
InducedColumn::Guess InducedColumn::guess(const Point& point, Index k, double pivot) const {
  const double factor = swept_(k, k) < 0 ? 1 / swept_(k, k) : -1;
  double slope = point.gradient(k);
  for (const Index i : free_) {
    if (i != k) slope += factor * swept_(i, k) * point.gradient(i);
  }
  const double precision = weight_ * pivot * (1 - squared_cors_(k) * squared_cors_(k));
  const double mean = point.u(k) + slope / precision;
  return {mean, precision,
          (precision * mean * mean - std::log(precision)) / 2 + kLogRootTwoPi +
              (1 + 2 * law_.power_per_edge) * std::log(inverse_sd_)};
}

// A birth steps along the edge's direction, and a death steps back to a zero entry. The Jacobian is
// one. Most toggles are hopeless, and are never proposed.
bool InducedColumn::passes_toggle(Index k, double log_prior_odds, Rng& rng) {
  const bool present = swept_(k, k) < 0;
  const double sign = present ? -1 : 1;
  const double pivot = present ? -1 / swept_(k, k) : swept_(k, k);
  if (present != (std::find(free_.begin(), free_.end(), k) != free_.end())) throw SingularMatrix();
  const Guess here = guess(current_, k, pivot);
  const double forward = log_proposal_chance(sign * (log_prior_odds + here.log_odds));
  if (!(forward + rng.exponential() > 0)) return false;

  const double entry =
      present ? current_.u(k) : here.mean + rng.normal() / std::sqrt(here.precision);
  const double step = present ? entry * pivot : -entry;
  proposed_.u = current_.u;
  for (const Index i : free_) proposed_.u(i) += step * swept_(i, k);
  proposed_.u(k) = present ? 0 : entry;
  proposed_.edges = current_.edges + sign;
  evaluate(proposed_);

  const Guess there = guess(proposed_, k, pivot);
  const Guess& birth = present ? there : here;
  const double log_proposal =
      (std::log(birth.precision) - birth.precision * std::pow(entry - birth.mean, 2)) / 2 -
      kLogRootTwoPi;
  const double gain = proposed_.log_density - current_.log_density +
                      sign * (log_prior_odds - log_proposal) +
                      log_proposal_chance(-sign * (log_prior_odds + there.log_odds)) - forward;
  return gain + rng.exponential() > 0;
}

void InducedColumn::toggle(Index k) {
  std::swap(current_, proposed_);
  const auto place = std::find(free_.begin(), free_.end(), k);
  if (place == free_.end()) {
    free_.push_back(k);
  } else {
    free_.erase(place);
  }
  sweep_entry(k);
}

double InducedColumn::log_density(const Vector& position, Vector& gradient) {
  for (Index a = 0; a < position.size(); ++a) proposed_.u(free_[a]) = position(a);
  evaluate(proposed_);
  for (Index a = 0; a < position.size(); ++a) gradient(a) = proposed_.gradient(free_[a]);
  return proposed_.log_density;
}

void InducedColumn::move_entries(Rng& rng, const Phase& phase) {
  const Index count = length(free_);
  if (count == 0) return;
  metric_.resize(count, count);
  gather(covariance_, free_, metric_);
  Vector position(count);
  Vector ridge(count);
  for (Index a = 0; a < count; ++a) {
    position(a) = current_.u(free_[a]);
    ridge(a) = ridge_(free_[a]);
  }
  set_information(weight_ * metric_, ridge, kDense);
  proposed_ = current_;
  hamiltonian_.update(*this, position, rng, phase);
  for (Index a = 0; a < count; ++a) current_.u(free_[a]) = position(a);
  if (squared_cors_.maxCoeff() > kLeastStretchedSquare ||
      scatter_->n < static_cast<double>(10 + count))
    stretch(rng);
}

// With strong correlations or few rows, the posterior is far wider along u than the metric knows.
void InducedColumn::stretch(Rng& rng) {
  const auto log_stretch_density = [&](double log_stretch) {
    proposed_.u = std::exp(log_stretch) * current_.u;
    evaluate(proposed_);
    return proposed_.log_density + current_.edges * log_stretch;
  };
  slice_step(0, 4 / std::sqrt(scatter_->n + 2), log_stretch_density, rng, 1);
  current_.u = proposed_.u;
}

void InducedColumn::finish() {
  Vector& w = current_.w;
  multiply_small(covariance_, current_.u.data(), w.size(), w.data());
  left_ = inverse_sd_ * current_.u;
  left_(j_) = inverse_sd_ * inverse_sd_ * (1 + current_.u.dot(w));
  precision_->col(j_) = left_;
  precision_->row(j_) = left_;
  covariance_(j_, j_) = 0;
  w(j_) = -1 / inverse_sd_;
  add_outer_small(w.data(), w.data(), w.size(), covariance_);
}

}  // namespace corbayes
