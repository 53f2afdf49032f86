#include "priors/hyper_markov/clique_law.h"

#include <cmath>
#include <limits>

#include "math/special.h"

namespace corbayes {

// Gamma(m / 2)^q / Gamma_q(m / 2), with m the Wishart's degrees of freedom.
double CliqueLaw::log_constant(Index q) const {
  const double half_df = wishart_df(q) / 2;
  double total = -static_cast<double>(q * (q - 1)) / 4 * std::log(kPi);
  for (Index j = 1; j < q; ++j) {
    total += log_gamma(half_df) - log_gamma(half_df - static_cast<double>(j) / 2);
  }
  return total;
}

double CliqueLaw::log_density(Matrix correlation, bool of_inverse) const {
  const Index q = correlation.rows();
  const auto find_log_det = [&] {
    if (inverse) return invert_positive_definite(correlation);
    return factor_upper(correlation) ? 2 * sum_log(correlation.diagonal()) : std::nan("");
  };
  const double log_det = find_log_det();
  if (std::isnan(log_det)) return -std::numeric_limits<double>::infinity();
  const double power = det_power(q) + (of_inverse ? static_cast<double>(q + 1) : 0);
  return (of_inverse ? 0 : log_constant(q)) + power * log_det -
         diagonal_power(q) * sum_log(correlation.diagonal());
}

double CliqueLaw::log_density(const Matrix& correlation, const Cliques& cliques,
                              bool of_inverse) const {
  double total = 0;
  for (const Clique& clique : cliques) {
    Matrix block(clique.size(), clique.size());
    gather(correlation, clique.members, block);
    total += log_density(block, of_inverse);
    if (std::isinf(total)) return total;
    total -= log_density(block.topLeftCorner(clique.separator, clique.separator), of_inverse);
  }
  return total;
}

}  // namespace corbayes
