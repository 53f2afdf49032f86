#include "priors/hyper_markov/edge_birth.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "math/logistic_proposal.h"
#include "math/special.h"

namespace corbayes {
namespace {

constexpr double kRefuse = std::numeric_limits<double>::quiet_NaN();

// These have only an absolute accuracy near zero, and are far faster than the library's.
double fisher_transform(double rho) { return std::log((1 + rho) / (1 - rho)) / 2; }
double from_fisher_transform(double z) { return 1 - 2 / (1 + std::exp(2 * z)); }

}  // namespace

// A jump may pass through cliques too large for the law. Their constants cancel, and are left out.
EdgeBirth::EdgeBirth(CliqueLaw law, Index order, Index max_clique, EdgeConstant constant)
    : law_(law),
      constant_(std::move(constant)),
      log_constant_odds_(Vector::Zero(order)),
      swept_(padded(order) * (order + 1)),
      pivots_(order),
      first_(order),
      second_(order),
      diagonal_(order),
      terms_(order),
      ratios_(order) {
  for (Index q = 0; q + 2 <= max_clique; ++q) {
    log_constant_odds_(q) =
        law.log_constant(q + 2) - 2 * law.log_constant(q + 1) + law.log_constant(q);
  }
}

// The rough odds are Laplace's approximation about a correlation of zero.
void EdgeBirth::attach(const Scatter& scatter, Matrix& correlation) {
  scatter_ = &scatter;
  correlation_ = &correlation;
  cache_.clear();
  const double information = scatter.n + law_.wishart_df(2);
  rough_constant_ = log_constant_odds_(0) + kLogRootTwoPi - std::log(information) / 2;
  rough_slope_ = 1 / (2 * information);
}

std::optional<double> EdgeBirth::rough_log_odds(Index j, Index k) const {
  if (constant_) return std::nullopt;
  return rough_constant_ + rough_slope_ * scatter_->sum(j, k) * scatter_->sum(j, k);
}

double EdgeBirth::log_odds(Index j, Index k, const Indices& common, bool present, Rng& rng) {
  Residuals residuals{};
  const Index q = length(common);
  const bool regressed = present && q >= kLeastCachedNeighbours
                             ? regress_in_clique(j, k, common, residuals)
                             : regress(j, k, common, residuals);
  if (!regressed) return kRefuse;
  const Guess guess = guess_fisher_z(q, residuals);
  const LogisticProposal proposal(guess.mean, guess.sd);
  const double constant = log_constant_odds(j, k, common, present);
  if (present) {
    const double rho = partial_correlation(j, k, residuals);
    return constant + log_conditional(q, residuals, rho) -
           proposal.at(fisher_transform(rho)).log_density;
  }
  const LogisticProposal::Point point = proposal.draw(rng);
  const double rho = from_fisher_transform(point.value);
  set_partial_correlation(j, k, residuals, rho);
  return constant + log_conditional(q, residuals, rho) - point.log_density;
}

// The proposal is the normal law through three points of the conditional density, if that is
// anywhere near the first guess.
double EdgeBirth::fitted_log_odds(Index j, Index k, const Indices& common, bool present, Rng& rng) {
  Residuals residuals{};
  const Index q = length(common);
  if (!regress(j, k, common, residuals)) return kRefuse;
  Guess guess = guess_fisher_z(q, residuals);
  const auto at = [&](double steps) {
    return log_conditional(q, residuals, from_fisher_transform(guess.mean + steps * guess.sd));
  };
  const double left = at(-1);
  const double right = at(1);
  const double bend = 2 * at(0) - left - right;
  if (bend > 0.25) {
    guess.mean += guess.sd * std::clamp((right - left) / (2 * bend), -3.0, 3.0);
    guess.sd /= std::sqrt(bend);
  }
  const double z = present ? fisher_transform(partial_correlation(j, k, residuals))
                           : guess.mean + guess.sd * rng.normal();
  const double rho = from_fisher_transform(z);
  if (!present) set_partial_correlation(j, k, residuals, rho);
  const double standard = (z - guess.mean) / guess.sd;
  return log_constant_odds(j, k, common, false) + log_conditional(q, residuals, rho) +
         standard * standard / 2 + std::log(guess.sd) + kLogRootTwoPi;
}

// The prior is worth half as many rows as its Wishart has degrees of freedom.
EdgeBirth::Guess EdgeBirth::guess_fisher_z(Index q, const Residuals& residuals) const {
  const double n = scatter_->n;
  const double prior_n = law_.wishart_df(q + 2) / 2;
  const double r = std::clamp(2 * residuals.sum_product / (residuals.sum_squares + 1e-300),
                              -1 + 1e-12, 1 - 1e-12);
  return {fisher_transform(r) * n / (n + prior_n * (1 - r * r) + 1),
          1 / std::sqrt(n * (1 + r * r) + prior_n)};
}

double EdgeBirth::partial_correlation(Index j, Index k, const Residuals& residuals) const {
  return ((*correlation_)(j, k) - residuals.implied) / residuals.sd_product;
}

void EdgeBirth::set_partial_correlation(Index j, Index k, const Residuals& residuals, double rho) {
  (*correlation_)(j, k) = (*correlation_)(k, j) = residuals.implied + rho * residuals.sd_product;
}

// The powers of 1 - rho^2 come from the likelihood, |R|, K_jj K_kk, and d rho / d atanh(rho).
double EdgeBirth::log_conditional(Index q, const Residuals& residuals, double rho) {
  const double unexplained = 1 - rho * rho;
  if (!(unexplained * residuals.sd_product > kLeastResidualVariance)) return kRefuse;
  const double power =
      -scatter_->n / 2 + law_.det_power(q + 2) + 2 * law_.diagonal_power(q + 2) + 1;
  const double fit = rho * (residuals.sum_product - rho * residuals.sum_squares / 2) / unexplained;
  return power * std::log(unexplained) + fit + log_prior_odds(q, residuals, rho);
}

// Sweeps on N leave the regressions of j and k on it. They also leave that of each member of N on
// those before it, whose squares over the pivots sum to the diagonal of the inverse of R_N.
bool EdgeBirth::regress(Index j, Index k, const Indices& common, Residuals& out) {
  const Matrix& sum = scatter_->sum;
  const Index q = length(common);
  double first_variance = 1;
  double second_variance = 1;
  out.implied = 0;
  if (q > 0) {
    members_ = common;
    members_.push_back(j);
    members_.push_back(k);
    Eigen::Map<Matrix> swept(swept_.data(), padded(q + 2), q + 2);
    swept.bottomRows<kMostLanes>().setZero();
    gather(*correlation_, members_, swept.topRows(q + 2));
    swept(q, q + 1) = swept(q + 1, q) = 0;
    if (!loaded_kernels.sweep_pivots({swept.data(), swept.rows(), q + 2}, q, false, pivots_.data()))
      return false;
    first_variance = swept(q, q);
    second_variance = swept(q + 1, q + 1);
    out.implied = -swept(q, q + 1);
    for (Index b = 0; b < q; ++b) {
      first_(b) = swept(b, q);
      second_(b) = swept(b, q + 1);
      diagonal_(b) = 1 / pivots_(b);
      for (Index a = 0; a < b; ++a) diagonal_(a) += swept(a, b) * swept(a, b) * diagonal_(b);
    }
  }
  if (!(std::min(first_variance, second_variance) > kLeastResidualVariance)) return false;

  double first_squares = sum(j, j);
  double second_squares = sum(k, k);
  double cross = sum(j, k);
  for (Index b = 0; b < q; ++b) {
    const double* column = &sum(0, common[b]);
    double with_first = -column[j];
    double with_second = -column[k];
    for (Index a = 0; a < q; ++a) {
      with_first += column[common[a]] * first_(a);
      with_second += column[common[a]] * second_(a);
    }
    first_squares += first_(b) * (with_first - column[j]);
    second_squares += second_(b) * (with_second - column[k]);
    cross += second_(b) * with_first - first_(b) * column[k];
  }
  out.sd_product = std::sqrt(first_variance * second_variance);
  out.sum_squares = first_squares / first_variance + second_squares / second_variance;
  out.sum_product = cross / out.sd_product;
  first_.head(q) /= std::sqrt(first_variance);
  second_.head(q) /= std::sqrt(second_variance);
  return true;
}

EdgeBirth::CliqueInverse EdgeBirth::invert_clique(const Indices& members) const {
  Matrix inverse(length(members), length(members));
  Matrix sum(length(members), length(members));
  gather(*correlation_, members, inverse);
  gather(scatter_->sum, members, sum);
  if (std::isnan(invert_positive_definite(inverse))) inverse.setConstant(kRefuse);
  return {inverse, product(inverse, product(sum, inverse))};
}

// With V the covariance of the pair given N, the rows j and k of V K map the data to residuals.
bool EdgeBirth::regress_in_clique(Index j, Index k, const Indices& common, Residuals& out) {
  const auto found =
      cache_.find(j, k, common, [this](const Indices& members) { return invert_clique(members); });
  const Matrix& inverse = found.value.inverse;
  const Eigen::Matrix2d pair = conditional_pair(inverse, found.j, found.k);
  if (!(pair(0, 0) > kLeastResidualVariance && pair(1, 1) > kLeastResidualVariance)) return false;
  const Eigen::Vector2d inverse_sd = pair.diagonal().cwiseSqrt().cwiseInverse();
  const Eigen::Matrix2d standardiser = inverse_sd.asDiagonal() * pair;
  for (Index member = 0, a = 0; member < inverse.rows(); ++member) {
    if (member == found.j || member == found.k) continue;
    const Eigen::Vector2d link(inverse(member, found.j), inverse(member, found.k));
    first_(a) = -standardiser.row(0).dot(link);
    second_(a) = -standardiser.row(1).dot(link);
    diagonal_(a++) = inverse(member, member) - link.dot(pair * link);
  }
  const Eigen::Matrix2d sums =
      standardiser * pair_block(found.value.scatter, found.j, found.k) * standardiser.transpose();
  out = {1 / inverse_sd.prod(), (*correlation_)(j, k) - pair(0, 1), sums.trace(), sums(0, 1)};
  return true;
}

double EdgeBirth::log_constant_odds(Index j, Index k, const Indices& common, bool present) const {
  return constant_ ? constant_(j, k, common, present) : log_constant_odds_(length(common));
}

// The prior odds apart from constants and powers of 1 - rho^2. Under both laws |R_N| cancels, and
// the residual variances cancel against the Jacobian d r_jk / d rho. Under CIW the diagonals of the
// inverses on N remain; their powers rise by one half with each variable. Given the scales there
// are no such powers, and half of each log residual variance is left.
double EdgeBirth::log_prior_odds(Index q, const Residuals& residuals, double rho) {
  if (law_.form == CliqueLaw::Form::kGivenScales) return -std::log(residuals.sd_product);
  if (!law_.inverse || q == 0) return 0;
  const double inflation = 1 / (1 - rho * rho);
  for (Index a = 0; a < q; ++a) {
    const double u = first_(a);
    const double w = second_(a);
    const double with_both = diagonal_(a) + (u * u + w * w - 2 * rho * u * w) * inflation;
    terms_(a) = (diagonal_(a) + u * u) * (diagonal_(a) + w * w) / (with_both * diagonal_(a));
    ratios_(a) = diagonal_(a) / with_both;
  }
  return law_.diagonal_power(q + 1) * sum_log(terms_.head(q)) + sum_log(ratios_.head(q)) / 2;
}

}  // namespace corbayes
