#include "priors/hyper_markov/set_evidence.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "math/special.h"
#include "priors/hyper_markov/swept_evidence.h"

namespace corbayes {
namespace {

constexpr double kNoEvidence = -std::numeric_limits<double>::infinity();
// With this many rows for each variable, one round of the search for F is enough.
constexpr double kLeastSweptRows = 12;

// Of the multivariate gamma function of order q at df / 2.
double log_multivariate_gamma(Index q, double df) {
  double total = static_cast<double>(q * (q - 1)) / 4 * std::log(kPi);
  for (Index i = 0; i < q; ++i) total += log_gamma((df - static_cast<double>(i)) / 2);
  return total;
}

// CIW with flat log scales is the inverse Wishart on m degrees of freedom whose diagonal scale F is
// flat in its logs. The marginal likelihood is then the integral over log F of
// |F|^(m / 2) |S + F|^(-(n + m) / 2). Given the others, F_j has a beta integral with its mode at
// m / n times the residual sum of squares of j, and the product of those integrals is taken.
class InverseEvidence {
 public:
  InverseEvidence(const CliqueLaw& law, const Scatter& scatter)
      : law_(law),
        sum_(scatter.n * to_correlation(scatter.sum)),
        n_(scatter.n),
        constants_(Vector::Zero(sum_.rows() + 1)),
        block_(sum_.size()),
        residual_(Vector::Constant(sum_.rows(), n_)),
        scale_(sum_.rows()),
        change_(sum_.rows()),
        factors_(sum_.rows()) {
    Indices all;
    for (Index q = 1; q <= sum_.rows(); ++q) {
      const double m = law.wishart_df(q);
      const double width = log_gamma(m / 2) + log_gamma(n_ / 2) - log_gamma((n_ + m) / 2) +
                           m / 2 * std::log1p(n_ / m) + n_ / 2 * std::log1p(m / n_);
      constants_(q) = log_multivariate_gamma(q, n_ + m) - log_multivariate_gamma(q, m) +
                      static_cast<double>(q) * width;
      all.push_back(q - 1);
    }
    // Residuals given all the variables are the first guess for every set.
    if (std::isfinite((*this)(all))) residual_ = scale_ * n_ / law.wishart_df(sum_.rows());
  }

  const Vector& constants() const { return constants_; }
  // The first guess at F for a set of this size.
  Vector typical_scale(Index size) const { return law_.wishart_df(size) / n_ * residual_; }

  double operator()(const Indices& members) {
    const Index q = length(members);
    const double m = law_.wishart_df(q);
    for (Index a = 0; a < q; ++a) scale_(a) = m / n_ * residual_(members[a]);
    Eigen::Map<Matrix> inverse(block_.data(), q, q);
    for (int round = 1;; ++round) {
      gather(sum_, members, inverse);
      inverse.diagonal() += scale_.head(q);
      const double log_det = invert_positive_definite(inverse);
      if (std::isnan(log_det)) return kNoEvidence;
      double largest = 0;
      for (Index a = 0; a < q; ++a) {
        const double mode = m / n_ * std::max(1 / inverse(a, a) - scale_(a), 1e-9 * n_);
        factors_(a) = 1 + (mode - scale_(a)) * inverse(a, a);
        change_(a) = (mode - scale_(a)) / factors_(a);
        scale_(a) = mode;
        largest = std::max(largest, std::abs(1 - 1 / factors_(a)));
      }
      if (largest > kLargestLastStep && round < kMostRounds) continue;
      // The last step changes log|S + F| by these terms, to second order.
      double coupling = 0;
      for (Index b = 1; b < q; ++b) {
        coupling += change_(b) * inverse.col(b).head(b).cwiseAbs2().dot(change_.head(b));
      }
      return constants_(q) + m / 2 * sum_log(scale_.head(q)) -
             (n_ + m) / 2 * (log_det + sum_log(factors_.head(q)) - coupling);
    }
  }

 private:
  static constexpr double kLargestLastStep = 0.1;
  static constexpr int kMostRounds = 12;

  CliqueLaw law_;
  Matrix sum_;
  double n_;
  Vector constants_, block_, residual_, scale_, change_, factors_;
};

// Under CW with flat log scales, the marginal likelihood is an inverse Wishart's integral on
// n - delta degrees of freedom times its mean of prod sigma_jj^(-delta / 2). Each factor's mean is
// known, and their dependence is taken to second order. With too few rows for that integral,
// independent ones are added.
class DirectEvidence {
 public:
  DirectEvidence(const CliqueLaw& law, const Scatter& scatter)
      : delta_(law.delta),
        correlation_(to_correlation(scatter.sum)),
        constants_(Vector::Constant(correlation_.rows() + 1, kNoEvidence)),
        block_(correlation_.size()) {
    const Index most = std::min(correlation_.rows(), static_cast<Index>(std::ceil(delta_)));
    n_ = std::max(scatter.n, 1.5 * (delta_ + static_cast<double>(most)));
    correlation_ *= scatter.n / n_;
    correlation_.diagonal().setOnes();
    for (Index q = 1; q <= most; ++q) {
      const double freedom = n_ - static_cast<double>(q - 1);
      constants_(q) =
          law.log_constant(q) + log_multivariate_gamma(q, n_ - delta_) +
          static_cast<double>(q) * (log_gamma(freedom / 2) - log_gamma((freedom - delta_) / 2));
    }
  }

  double operator()(const Indices& members) {
    const Index q = length(members);
    Eigen::Map<Matrix> root(block_.data(), q, q);
    gather(correlation_, members, root);
    const double squares = root.squaredNorm() - static_cast<double>(q);
    if (!factor_upper(root)) return kNoEvidence;
    return constants_(q) - (n_ - delta_) * sum_log(root.diagonal()) +
           delta_ * delta_ * squares / (4 * (n_ - static_cast<double>(q - 1)));
  }

 private:
  double delta_, n_ = 0;
  Matrix correlation_;
  Vector constants_, block_;
};

}  // namespace

CollapsedScore approximate_evidence(const CliqueLaw& law, const Scatter& scatter) {
  if (!law.inverse) return {DirectEvidence(law, scatter)};
  const InverseEvidence iterated(law, scatter);
  const Index order = scatter.sum.rows();
  if (scatter.n < kLeastSweptRows * static_cast<double>(order)) return {iterated};
  const auto swept = std::make_shared<SweptEvidence>(law, scatter, iterated.constants(),
                                                     iterated.typical_scale(order / 2));
  return {[swept](const Indices& members) { return swept->of_set(members); }, swept};
}

}  // namespace corbayes
