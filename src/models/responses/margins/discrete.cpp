#include "models/responses/margins/discrete.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "math/normal_series.h"
#include "math/special.h"
#include "math/truncated_normal.h"

namespace corbayes {
namespace {

constexpr double kLeastPlace = 1e-300;

}  // namespace

double DiscreteCell::score(double u, double rest) const {
  const double side = below + u < above + rest ? -1 : 1;
  return side * upper_normal_quantile(log_mass + std::log(std::min(below + u, above + rest)));
}

DiscreteMargin::DiscreteMargin(const MarginSpec& spec, double most)
    : y_(spec.y), is_alone_(spec.is_alone) {
  spec.require_whole_numbers(most);
  for (Index i = 0; i < y_.size(); ++i) (std::isnan(y_(i)) ? missing_ : seen_).push_back(i);
  latent_.setZero(length(missing_));
  cells_.resize(seen_.size());
  u_ = rest_ = Vector::Constant(length(seen_), 0.5);
}

ScoreLimits DiscreteMargin::limits(ConstVectorRef predictor) const {
  const Vector far = Vector::Constant(y_.size(), std::numeric_limits<double>::infinity());
  ScoreLimits result{-far, far, Vector::Zero(y_.size())};
  Matrix unused(1 + parameters.size(), 2);
  for (const Index i : seen_) {
    const Eigen::Vector2d ends =
        cell(y_(i), predictor(i), true, &unused(0, 0), &unused(0, 1)).interval();
    result.lower(i) = ends(0);
    result.upper(i) = ends(1);
  }
  return result;
}

void DiscreteMargin::move(ConstVectorRef predictor, VectorRef scores) {
  if (score_derivatives_.size() == 0) {
    score_derivatives_.setZero(1 + parameters.size(), length(seen_));
    lower_derivatives_ = upper_derivatives_ = score_derivatives_;
  }
  for (Index s = 0; s < length(seen_); ++s) {
    cells_[s] = cell(y_(seen_[s]), predictor(seen_[s]), !is_alone_, &lower_derivatives_(0, s),
                     &upper_derivatives_(0, s));
  }
  intervals_.resize(2, 0);
  if (!is_alone_) find_scores(scores);
}

// The vector kernels find the scores of the cells at the places `u`, but for any in the far tails.
Vector DiscreteMargin::scores_at(const Vector& u, const Vector& rest) const {
  Vector found(length(seen_));
  for (Index s = 0; s < found.size(); ++s) found(s) = cells_[s].log_mass;
  Vector tails = exponentials(found);
  for (Index s = 0; s < found.size(); ++s)
    tails(s) *= std::min(cells_[s].below + u(s), cells_[s].above + rest(s));
  loaded_kernels.normal_quantiles(normal_series(), tails.data(), tails.size(), found.data());
  for (Index s = 0; s < found.size(); ++s) {
    const DiscreteCell& own = cells_[s];
    if (!(tails(s) > kLeastTail && tails(s) < 1)) {
      found(s) = own.score(u(s), rest(s));
    } else if (own.below + u(s) >= own.above + rest(s)) {
      found(s) = -found(s);
    }
  }
  return found;
}

void DiscreteMargin::find_scores(VectorRef scores) {
  const Vector found = scores_at(u_, rest_);
  Vector log_ratios(found.size());
  for (Index s = 0; s < found.size(); ++s)
    log_ratios(s) = cells_[s].log_mass + found(s) * found(s) / 2 + kLogRootTwoPi;
  const Vector mass_over_density = exponentials(log_ratios);
  for (Index s = 0; s < found.size(); ++s) {
    scores(seen_[s]) = found(s);
    for (Index k = 0; k < score_derivatives_.rows(); ++k)
      score_derivatives_(k, s) = mass_over_density(s) * (rest_(s) * lower_derivatives_(k, s) +
                                                         u_(s) * upper_derivatives_(k, s));
  }
  for (Index m = 0; m < latent_.size(); ++m) scores(missing_[m]) = latent_(m);
}

void DiscreteMargin::redraw(const Vector& centre, double sd, VectorRef scores, Rng& rng) {
  if (intervals_.cols() == 0) {
    intervals_.resize(2, length(seen_));
    const Vector zeros = Vector::Zero(length(seen_));
    const Vector ones = Vector::Ones(length(seen_));
    intervals_.row(0) = scores_at(zeros, ones);
    intervals_.row(1) = scores_at(ones, zeros);
  }
  for (Index s = 0; s < length(seen_); ++s) {
    const Index i = seen_[s];
    const Eigen::Vector2d ends = (intervals_.col(s).array() - centre(i)) / sd;
    // The interval of a huge count can be narrower than the rounding of its ends.
    scores(i) =
        centre(i) + sd * (ends(1) <= ends(0) ? ends(0) : truncated_normal(ends(0), ends(1), rng));
  }
}

void DiscreteMargin::hold(VectorRef scores) {
  for (Index s = 0; s < length(seen_); ++s) {
    const double z = scores(seen_[s]);
    const double tail = std::exp(log_normal_tail(std::abs(z)) - cells_[s].log_mass);
    const double near =
        std::clamp(tail - (z < 0 ? cells_[s].below : cells_[s].above), kLeastPlace, 1.0);
    const double far = std::max(1 - near, kLeastPlace);
    u_(s) = z < 0 ? near : far;
    rest_(s) = z < 0 ? far : near;
  }
  for (Index m = 0; m < latent_.size(); ++m) latent_(m) = scores(missing_[m]);
  find_scores(scores);
}

double DiscreteMargin::log_likelihood(ConstVectorRef by_score, Vector& by_predictor,
                                      VectorRef by_own) const {
  by_predictor.setZero(y_.size());
  double total = 0;
  for (Index s = 0; s < length(seen_); ++s) {
    const auto derivative = [&](Index k) {
      return upper_derivatives_(k, s) - lower_derivatives_(k, s) +
             by_score(seen_[s]) * score_derivatives_(k, s);
    };
    total += cells_[s].log_mass;
    by_predictor(seen_[s]) = derivative(0);
    for (Index k = 0; k < by_own.size(); ++k) by_own(k) += derivative(k + 1);
  }
  return total;
}

void DiscreteMargin::add_log_densities(VectorRef total) const {
  for (Index s = 0; s < length(seen_); ++s) total(seen_[s]) += cells_[s].log_mass;
}

MarginDerivatives DiscreteMargin::derivatives() const {
  const Matrix none = Matrix::Zero(y_.size(), score_derivatives_.rows());
  MarginDerivatives result{none, none, prior_information()};
  for (Index s = 0; s < length(seen_); ++s) {
    result.score.row(seen_[s]) = score_derivatives_.col(s);
    result.log_density.row(seen_[s]) = upper_derivatives_.col(s) - lower_derivatives_.col(s);
  }
  return result;
}

}  // namespace corbayes
