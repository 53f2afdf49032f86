#include "math/newton_proposal.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace corbayes {

// The information is rough, so half of the steps are shorter than Newton's, by a random factor.
NewtonProposal::NewtonProposal(const MatrixBatch& roots, Matrix gradients, bool is_normal, Rng& rng)
    : roots_(roots), noise_(gradients.rows(), gradients.cols()), steps_(std::move(gradients)) {
  rng.fill_normal(Eigen::Map<Vector>(noise_.data(), noise_.size()));
  if (is_normal) {
    roots.solve_transposed(steps_);
    steps_ += noise_;
  } else {
    lengths_.resize(steps_.rows());
    for (Index k = 0; k < lengths_.size(); ++k)
      lengths_(k) = std::min(1.0, std::pow(2 * rng.uniform(), 2));
    noise_sd_ = (lengths_.array() * (2 - lengths_.array())).sqrt();
    to_drifts(steps_);
    steps_ += noise_sd_.asDiagonal() * noise_;
    whitened_steps_ = steps_;
  }
  roots.solve(steps_);
}

// Far from the mode Newton's step overshoots, so the gradient is truncated (Roberts and Tweedie
// 1996) at a length that it seldom has in the bulk.
void NewtonProposal::to_drifts(Matrix& gradients) const {
  roots_.solve_transposed(gradients);
  const double longest = 3 + std::sqrt(static_cast<double>(gradients.cols()));
  const Vector factors =
      lengths_.array() * longest / gradients.rowwise().norm().array().max(longest);
  gradients = factors.asDiagonal() * gradients;
}

Vector NewtonProposal::accept(const Vector& rises, Matrix gradients, Rng& rng) const {
  to_drifts(gradients);
  const Vector noise_back =
      (whitened_steps_ + gradients).rowwise().squaredNorm().cwiseQuotient(noise_sd_.cwiseAbs2());
  Vector accepted = rises + (noise_.rowwise().squaredNorm() - noise_back) / 2;
  for (Index k = 0; k < accepted.size(); ++k)
    accepted(k) = accepted(k) + rng.exponential() > 0 ? 1 : 0;
  return accepted;
}

}  // namespace corbayes
